<tool id="treecat_match" name="treecat match" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds where contigs match reference genomes</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ match
    --contigs inputs/contigs/*/*
    @REFERENCES@
    @LIKE@
    --output matches.paf
    ]]></command>
    <expand macro="form_as_json" labelled="[dataset for dataset in $jobs.references if dataset] if $jobs.mode == 'together' else [$jobs.references]">
        <configfile name="like_file">$like</configfile>
    </expand>
    <inputs>
        <expand macro="contigs"/>
        <conditional name="jobs">
            <param name="mode" type="select" label="Match the references">
                <option value="together" selected="true">all in one job</option>
                <option value="each">each in a job of its own</option>
            </param>
            <when value="together">
                <expand macro="references"/>
            </when>
            <when value="each">
                <param argument="--references" type="data" format="@GENOME_FORMATS@" label="Reference genome" help="Switch this field to a collection, and Galaxy starts a job for each genome in it. Each needs a name of its own."/>
            </when>
        </conditional>
        <expand macro="reference_to_keep"/>
    </inputs>
    <outputs>
        <data name="matches" format="paf" from_work_dir="matches.paf" label="${tool.name} on ${on_string}: matches"/>
    </outputs>
    <tests>
        <!-- Two datasets of one name. -->
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="jobs">
                <param name="mode" value="together"/>
                <param name="references" value="references/reference_1.fasta,galaxy/reference_1.fasta" ftype="fasta"/>
            </conditional>
            <output name="matches" ftype="paf">
                <assert_contents>
                    <has_text_matching expression="contig_3\t12424\t.*\tchromosome\t.*rf:Z:\d_reference_1\t"/>
                    <has_text text="rf:Z:1_reference_1&#9;"/>
                    <has_text text="rf:Z:2_reference_1&#9;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="truth.agp" ftype="fasta"/>
            <conditional name="jobs">
                <param name="mode" value="each"/>
                <param name="references" value="references/reference_1.fasta" ftype="fasta"/>
            </conditional>
            <assert_stderr>
                <has_text text="&quot;truth.agp&quot;: "/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds the stretches that the contigs share with each reference. It works between species too,
since it passes over the third base of codons.

@STEP_HELP@

**Inputs**

The contigs, and one or more related genomes, as FASTA, GenBank or EMBL.

@NAMES_HELP@

**Output**

A table in the PAF format, with a row for each matching block. Give it to **treecat score** and
**treecat report**.

With many references, match each in a job of its own, so that a cluster can spread the work. The
workflow "treecat step by step" does so.
    ]]></help>
    <expand macro="citations"/>
</tool>
