<tool id="treecat_primers" name="treecat primers" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>designs PCR primers to close the gaps</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup">
        <requirement type="package" version="2.3.0">primer3-py</requirement>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ primers
    --contigs inputs/contigs/*/*
    --agp inputs/agp/*/*
    @FILLS@
#if $joins
    --joins inputs/joins/*/*
#end if
    --output primers.tsv
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="agp"/>
        <expand macro="fills"/>
        <param argument="--joins" type="data" format="tabular" optional="true" label="Table of joins" help="Give it to get pairs for the alternatives of doubtful joins too, so that a PCR can decide between them."/>
    </inputs>
    <outputs>
        <data name="primers" format="tabular" from_work_dir="primers.tsv" label="${tool.name} on ${on_string}: primers">
            <expand macro="columns" names="contig_a,end_a,contig_b,end_b,scaffold,kind,forward,reverse,forward_tm,reverse_tm,product_size,size_is,forward_site,reverse_site,note"/>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="agp" value="truth.agp" ftype="agp"/>
            <param name="joins" value="galaxy/doubtful_joins.tsv" ftype="tabular"/>
            <output name="primers" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="contig_17\tR\tcontig_6\tL\tchromosome\tgap\t[ACGT]{18,}\t[ACGT]{18,}\t"/>
                    <has_text_matching expression="alternative\t[ACGT]{18,}\t[ACGT]{18,}\t.*instead of contig_17:R to contig_6:L"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <param name="agp" value="galaxy/shovill_scaffolds.agp" ftype="agp"/>
            <param name="fills" value="galaxy/shovill_fills.fasta" ftype="fasta"/>
            <output name="primers" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="contig0\d+\t[LR]\tcontig0\d+\t[LR]\tscaffold_\d+\t\w+\t[ACGT]{18,}"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <param name="agp" value="galaxy/scaffolds.agp" ftype="agp"/>
            <assert_stderr>
                <has_text text="&quot;scaffolds.agp&quot;: "/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Designs a pair of primers with Primer3 that faces into each gap, lies clear of repeats, and is unique
in the draft. A product confirms the join, and sequencing it closes the gap.

**Output**

A table with a row for each join:

=========================================== ====================================================
Columns                                     Meaning
=========================================== ====================================================
contig_a, end_a, contig_b, end_b            The two contig ends.
scaffold, kind                              Where the join is, and of what kind.
forward, reverse                            The primers, both 5' to 3', ready to order.
forward_tm, reverse_tm                      Their melting temperatures in °C.
product_size, size_is                       The product in bp, and how well that size is known.
forward_site, reverse_site                  Where the primers bind on the contigs.
note                                        What to mind; where there is no pair, why not.
=========================================== ====================================================

@ENDS_HELP@
    ]]></help>
    <expand macro="citations">
        <citation type="doi">10.1093/nar/gks596</citation>
    </expand>
</tool>
