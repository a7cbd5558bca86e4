<tool id="treecat_score" name="treecat score" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>gathers what each reference says of the joins</description>
    <macros>
        <import>macros.xml</import>
        <import>method_macros.xml</import>
    </macros>
    <expand macro="setup">
        <expand macro="edlib"/>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ score
    --contigs inputs/contigs/*/*
    @MATCHES@
#if $tree
    --tree inputs/tree/*/*
#end if
    @METHOD@
#if $chosen.method == 'oslay' and $chosen.lay_out_reference
    --reference-agp out/reference.agp
#end if
#if $chosen.method == 'oslay' and $chosen.list_positions
    --positions out/positions.tsv
#end if
    --output evidence.json
    ]]></command>
    <expand macro="form_as_json" labelled="[$contigs] + @ALIGNED@"/>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="matches"/>
        <expand macro="tree" help="From treecat tree, or your own, with a leaf named after each reference."/>
        <section name="settings" title="Method and settings">
            <expand macro="method"/>
        </section>
    </inputs>
    <outputs>
        <expand macro="reference_agp"/>
        <data name="evidence" format="json" from_work_dir="evidence.json" label="${tool.name} on ${on_string}: evidence"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="aligner" value="treecat"/>
                <param name="matches" value="galaxy/matches.paf" ftype="paf"/>
            </conditional>
            <param name="tree" value="tree.nwk" ftype="newick"/>
            <section name="settings">
                <conditional name="algorithm">
                    <param name="method" value="treecat"/>
                    <param name="treecat_indel_sd" value="8000"/>
                    <param name="treecat_lost_mean" value="1500"/>
                    <param name="treecat_lost_sd" value="900"/>
                    <param name="treecat_lost_weight" value="0.2"/>
                </conditional>
                <param name="min_contig_length" value="500"/>
            </section>
            <output name="evidence" ftype="json">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;treecat&quot;"/>
                    <has_text text="&quot;label&quot;: &quot;reference_3&quot;"/>
                    <has_text text="contig_4:R"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--treecat-indel-sd 8000 --treecat-lost-mean 1500 --treecat-lost-sd 900 --treecat-lost-weight 0.2"/>
                <has_text text="--min-contig-length 500"/>
            </assert_command>
            <assert_stderr>
                <has_text text="Tree tree.nwk: 4 leaves"/>
            </assert_stderr>
        </test>
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="aligner" value="other"/>
                <repeat name="pairs">
                    <param name="alignments" value="galaxy/minimap2.paf" ftype="paf"/>
                    <param name="reference" value="references/reference_1.fasta" ftype="fasta"/>
                </repeat>
                <repeat name="pairs">
                    <param name="alignments" value="galaxy/nucmer.delta" ftype="txt"/>
                    <param name="reference" value="references/reference_2.fasta" ftype="fasta"/>
                </repeat>
                <repeat name="pairs">
                    <param name="alignments" value="galaxy/blastn.tsv" ftype="tabular"/>
                    <param name="reference" value="references/reference_3.fasta" ftype="fasta"/>
                </repeat>
            </conditional>
            <section name="settings">
                <conditional name="algorithm">
                    <param name="method" value="sis"/>
                </conditional>
            </section>
            <output name="evidence" ftype="json">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;sis&quot;"/>
                    <has_text text="contig_4:R"/>
                </assert_contents>
            </output>
            <assert_stderr>
                <has_text_matching expression="reference_1: \d+ matching blocks.*finished"/>
                <has_text_matching expression="reference_2: \d+ matching blocks.*finished"/>
                <has_text_matching expression="reference_3: \d+ matching blocks.*finished"/>
            </assert_stderr>
        </test>
        <test expect_num_outputs="2">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="aligner" value="treecat"/>
                <param name="matches" value="galaxy/matches.paf" ftype="paf"/>
            </conditional>
            <section name="settings">
                <conditional name="algorithm">
                    <param name="method" value="oslay"/>
                    <param name="list_positions" value="true"/>
                </conditional>
            </section>
            <output name="positions" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="contig_6\treference_\d\tchromosome\t\d+\t\d+\t[+-]"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <conditional name="source">
                <param name="aligner" value="treecat"/>
                <param name="matches" value="galaxy/matches.paf" ftype="paf"/>
            </conditional>
            <assert_stderr>
                <has_text text="give the contigs that were matched"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Asks each reference which contig ends belong together, by the method that you choose.

@STEP_HELP@

**Inputs**

The matches may come from **treecat match** or from another aligner. For the latter, align the
contigs to each reference separately, and add an entry for each reference.

The tree tells which references are near relatives, of the draft and of each other. Without one,
each is weighted by its likeness to the draft alone.

@METHOD_HELP@

**Output**

The evidence as JSON, for **treecat graph**.
    ]]></help>
    <expand macro="method_citations"/>
</tool>
