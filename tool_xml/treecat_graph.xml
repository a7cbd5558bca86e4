<tool id="treecat_graph" name="treecat graph" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>weighs the evidence for each possible join</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup">
        <expand macro="read_libraries"/>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ graph
    --evidence inputs/evidence/*/*
    @KNOWLEDGE@
    @READS@
#if $knowledge.contigs
    --contigs inputs/contigs/*/*
#end if
    --output graph.graphml
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <param argument="--evidence" type="data" format="json" label="Evidence" help="From treecat score."/>
        <expand macro="reads"/>
        <expand macro="knowledge">
            <param argument="--contigs" type="data" format="@GENOME_FORMATS@" optional="true" label="Contigs" help="Needed with long reads or an assembly graph."/>
        </expand>
    </inputs>
    <outputs>
        <data name="graph" format="xml" from_work_dir="graph.graphml" label="${tool.name} on ${on_string}: adjacency graph"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="evidence" value="galaxy/evidence.json" ftype="json"/>
            <section name="knowledge">
                <param name="edits" value="galaxy/edits.yaml" ftype="yaml"/>
                <param name="links" value="galaxy/links.tsv" ftype="tabular"/>
            </section>
            <output name="graph" ftype="xml">
                <assert_contents>
                    <has_text_matching expression="source=&quot;contig_10:R&quot; target=&quot;contig_6:L&quot;.*forced&quot;&gt;true"/>
                    <has_text text="paired-ends"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="evidence" value="galaxy/shovill_evidence.json" ftype="json"/>
            <section name="knowledge">
                <param name="assembly_graph" value="galaxy/shovill_graph.gfa" ftype="gfa1"/>
                <param name="fill_gaps" value="true"/>
                <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            </section>
            <output name="graph" ftype="xml">
                <assert_contents>
                    <has_text_matching expression="&quot;filled&quot;.*[ACGT]{100}"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="evidence" value="galaxy/evidence.json" ftype="json"/>
            <param name="reads" value="reads.fastq.gz" ftype="fastqsanger.gz"/>
            <section name="knowledge">
                <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            </section>
            <output name="graph" ftype="xml">
                <assert_contents>
                    <has_text text="spanned by"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="evidence" value="galaxy/evidence.json" ftype="json"/>
            <section name="knowledge">
                <param name="fill_gaps" value="true"/>
            </section>
            <assert_stderr>
                <has_text text="add &quot;Assembly graph&quot; or &quot;Long reads&quot;"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Weighs what the references say, and whatever else you know, into the contig adjacency graph: every
join that might be made, with its strength.

@STEP_HELP@

@KNOWLEDGE_HELP@

@ENDS_HELP@

**Output**

The graph as GraphML, for **treecat order**, **treecat layout** and **treecat report**.
    ]]></help>
    <expand macro="citations"/>
</tool>
