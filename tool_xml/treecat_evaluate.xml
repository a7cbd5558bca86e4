<tool id="treecat_evaluate" name="treecat evaluate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>counts right and wrong joins, given the finished genome</description>
    <macros>
        <import>macros.xml</import>
        <import>method_macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ evaluate
    --contigs inputs/contigs/*/*
    --finished inputs/finished/*/*
#if $agp
    --agp inputs/agp/*/*
#end if
    @FILLS@
#if $graph
    --graph inputs/graph/*/*
#end if
    --min-contig-length $min_contig_length
    --output measures.tsv
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="contigs"/>
        <param argument="--finished" type="data" format="@GENOME_FORMATS@" label="Finished genome" help="Of the same strain as the contigs, not a relative."/>
        <expand macro="agp" optional="true"/>
        <expand macro="fills"/>
        <expand macro="graph" optional="true"/>
        <param argument="--min-contig-length" type="integer" min="0" value="1000" label="Shortest contig to judge (bp)"/>
    </inputs>
    <outputs>
        <data name="measures" format="tabular" from_work_dir="measures.tsv" label="${tool.name} on ${on_string}: measures">
            <expand macro="columns" names="measure,value"/>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <param name="finished" value="finished.fasta" ftype="fasta"/>
            <param name="agp" value="galaxy/shovill_scaffolds.agp" ftype="agp"/>
            <param name="fills" value="galaxy/shovill_fills.fasta" ftype="fasta"/>
            <param name="graph" value="galaxy/shovill_graph.graphml" ftype="xml"/>
            <param name="min_contig_length" value="2000"/>
            <output name="measures" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="\ncorrect\t[1-9]"/>
                    <has_text_matching expression="\nmisjoins\t0\n"/>
                    <has_text_matching expression="\nlayout_true_positives\t[1-9]"/>
                    <has_text_matching expression="\nfour_best_success\t[01]"/>
                </assert_contents>
            </output>
            <assert_stderr>
                <has_text text="of 2,000 bp or more"/>
            </assert_stderr>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="finished" value="finished.fasta" ftype="fasta"/>
            <assert_stderr>
                <has_text text="there is nothing to evaluate"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Judges scaffolds, a layout graph or both against the finished genome of the same strain. Use it to
compare methods or references on a genome whose answer you know. Give the AGP, the graph, or both.

**Output**

A table of measures. The main ones:

- *possible*, *correct*, *wrong*: the true joins that could be found, and the joins made that are
  right and wrong.
- *misjoins*: the wrong joins that do more than skip up to 10 kb.
- *precision*, *recall*, *f1*: the share of joins that are right, the share of true joins found, and
  their harmonic mean.
- *tpr*, *ppv*, *correct_adjacencies*, *accuracy*, *coverage*: the measures of the papers cited below.
- Those that begin with *layout* judge the layout graph, alternatives included.
- *four_best_success*, with a graph: the share of gaps whose true join is among the four best at
  one of its ends.
    ]]></help>
    <expand macro="method_citations"/>
</tool>
