<tool id="treecat_links" name="treecat links" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>finds the contig ends that long reads, mate pairs or fosmids link</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup">
        <expand macro="read_libraries"/>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ links
    --contigs inputs/contigs/*/*
#if $source.kind == 'reads'
    --reads inputs/reads/*/*
#else
    --alignments inputs/alignments/*/*
#end if
    --output links.tsv
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="contigs"/>
        <conditional name="source">
            <param name="kind" type="select" label="What do you have?">
                <option value="reads" selected="true">Reads</option>
                <option value="alignments">Reads that are mapped to these contigs</option>
            </param>
            <when value="reads">
                <param argument="--reads" type="data" format="@READ_FORMATS@" multiple="true" label="Reads" help="Nanopore or PacBio reads of the same isolate; or both mates of mate pairs or fosmid ends."/>
            </when>
            <when value="alignments">
                <param argument="--alignments" type="data" format="bam,unsorted.bam,qname_sorted.bam,sam,paf" multiple="true" label="Alignments" help="From any mapper, with the contigs as its reference. Give each library of pairs as a dataset of its own."/>
            </when>
        </conditional>
    </inputs>
    <outputs>
        <data name="links" format="tabular" from_work_dir="links.tsv" label="${tool.name} on ${on_string}: links">
            <expand macro="columns" names="contig_a,end_a,contig_b,end_b,pairs,gap,score"/>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="kind" value="reads"/>
                <param name="reads" value="reads.fastq.gz" ftype="fastqsanger.gz"/>
            </conditional>
            <output name="links" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="16"/>
                    <has_text_matching expression="contig_17\tR\tcontig_6\tL\t8\t3\d\d\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="kind" value="alignments"/>
                <param name="alignments" value="galaxy/reads.paf" ftype="paf"/>
            </conditional>
            <output name="links" ftype="tabular">
                <assert_contents>
                    <has_n_lines n="16"/>
                    <has_text_matching expression="contig_17\tR\tcontig_6\tL\t8\t3\d\d\t"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <conditional name="source">
                <param name="kind" value="alignments"/>
                <param name="alignments" value="galaxy/reads.paf" ftype="paf"/>
            </conditional>
            <assert_stderr>
                <has_text text="map the reads to these contigs"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Finds the contig ends that the isolate's own reads link. It takes long reads, mate pairs and fosmid
ends, as they were sequenced or as a mapper has aligned them. The orientation and the insert size
of pairs are inferred, and stand in the job's log. Two mates have one name, or names that end in
``/1`` and ``/2``, or in ``.f`` and ``.r``.

Long reads do more when they are given to **treecat** itself, which also places repeats, fills gaps
and checks the contigs with them.

@ENDS_HELP@

**Output**

A table for the field of links in **treecat** and **treecat graph**, with a row for two ends:

- *pairs*: the pairs or long reads that link them.
- *gap*: the bases between them; negative where they overlap.
- *score*: for long reads, the logarithm of how much likelier they make the join.
    ]]></help>
    <expand macro="citations"/>
</tool>
