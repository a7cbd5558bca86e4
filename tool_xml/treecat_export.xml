<tool id="treecat_export" name="treecat export" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>writes scaffolds as FASTA, GenBank, EMBL, GFA or ACE, with annotation</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $wanted = str($formats).split(',')
@TREECAT@ export
    --contigs inputs/contigs/*/*
    --agp inputs/agp/*/*
    @FILLS@
#if $cut
    --cut inputs/cut/*/*
#end if
#if $annotation
    --annotation inputs/annotation/*/* --lifted lifted.txt
#end if
    $ncbi
#if 'fasta' in $wanted
    --fasta scaffolds.fasta
#end if
#if 'output_agp' in $wanted
    --output-agp scaffolds.agp
#end if
#if 'ordered_contigs' in $wanted or ($ncbi and 'output_agp' in $wanted)
    --ordered-contigs ordered.fasta
#end if
#if 'gfa' in $wanted
    --gfa scaffolds.gfa
#end if
#if 'ace' in $wanted
    --ace scaffolds.ace
    #if $source_ace
        --source-ace inputs/source_ace/*/*
    #end if
#end if
#if 'placed' in $wanted
    --placed placed.fasta
#end if
#if 'unplaced' in $wanted
    --unplaced unplaced.fasta
#end if
#if 'genbank' in $wanted
    --genbank scaffolds.gbk
#end if
#if 'embl' in $wanted
    --embl scaffolds.embl
#end if
#if 'feature_table' in $wanted
    --feature-table scaffolds.tbl
#end if
#if 'chromosome_list' in $wanted
    --chromosome-list chromosomes.tsv
#end if
#if $isolate.organism
    --organism='$isolate.organism'
#end if
#if $isolate.strain
    --strain='$isolate.strain'
#end if
#for $replicon in str($isolate.chromosomes or '').split()
    --chromosomes='$replicon'
#end for
#for $replicon in str($isolate.plasmids or '').split()
    --plasmids='$replicon'
#end for
    --inner-gap-evidence $isolate.inner_gap_evidence
#if $annotation or $ncbi
    --left-out left_out.tsv
#end if
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="agp"/>
        <expand macro="fills"/>
        <param name="formats" type="select" multiple="true" optional="true" display="checkboxes" label="What to write">
            <option value="fasta" selected="true">Scaffolds (FASTA)</option>
            <option value="output_agp">The AGP, renumbered and complete</option>
            <option value="ordered_contigs">The contigs one by one, ordered and oriented (FASTA)</option>
            <option value="gfa">A graph for Bandage (GFA)</option>
            <option value="ace">An assembly for Consed (ACE)</option>
            <option value="placed">Only the placed sequences (FASTA)</option>
            <option value="unplaced">Only the unplaced contigs (FASTA)</option>
            <option value="genbank">Scaffolds with gaps and annotation (GenBank)</option>
            <option value="embl">Scaffolds with gaps and annotation (EMBL)</option>
            <option value="feature_table">A feature table for NCBI (.tbl)</option>
            <option value="chromosome_list">A chromosome list for ENA</option>
        </param>
        <param argument="--annotation" type="data" format="gff3,gff3.gz,bed,genbank,genbank.gz,embl" optional="true" label="Annotation to lift to the scaffolds" help="GFF3, BED, GenBank or EMBL made on these contigs, for instance by Bakta or Prokka. Not a reference's annotation."/>
        <param argument="--cut" type="data" format="bed" optional="true" label="Suspect places at which to cut contigs" help="The suspect places of treecat or treecat report. Look at them first: a real rearrangement looks like a misassembly."/>
        <param argument="--ncbi" type="boolean" truevalue="--ncbi" falsevalue="" checked="false" label="Follow NCBI's submission rules" help="Leaves out what NCBI refuses, such as contigs under 200 bp, and lists it."/>
        <param argument="--source-ace" type="data" format="txt" optional="true" label="The assembler's ACE file" help="If you tick the assembly for Consed, this file is reordered, with its reads."/>
        <section name="isolate" title="For GenBank, EMBL and submissions (optional)">
            <param argument="--organism" type="text" optional="true" label="Organism" help="If empty, that of a GenBank or EMBL annotation.">
                <sanitizer>
                    <valid initial="default">
                        <add value="|"/>
                    </valid>
                </sanitizer>
                <validator type="regex" message="Use letters, digits, blanks and . , : = | / ( ) + _ - only.">^[A-Za-z0-9_ .,:=|/()+-]*$</validator>
            </param>
            <param argument="--strain" type="text" optional="true" label="Strain" help="If empty, that of a GenBank or EMBL annotation.">
                <sanitizer>
                    <valid initial="default">
                        <add value="|"/>
                    </valid>
                </sanitizer>
                <validator type="regex" message="Use letters, digits, blanks and . , : = | / ( ) + _ - only.">^[A-Za-z0-9_ .,:=|/()+-]*$</validator>
            </param>
            <param argument="--chromosomes" type="text" optional="true" label="Chromosomes" help="Sequences, with blanks between them, each perhaps with its name: scaffold_1=I scaffold_2=II. Other circles of 500 kb or more are chromosomes too.">
                <sanitizer>
                    <valid initial="default">
                        <add value="|"/>
                    </valid>
                </sanitizer>
                <validator type="regex" message="Use letters, digits, blanks and . , : = | / ( ) + _ - only.">^[A-Za-z0-9_ .,:=|/()+-]*$</validator>
            </param>
            <param argument="--plasmids" type="text" optional="true" label="Plasmids" help="Such as scaffold_3=pABC1. Other small circles become unnamed1, unnamed2 and so on.">
                <sanitizer>
                    <valid initial="default">
                        <add value="|"/>
                    </valid>
                </sanitizer>
                <validator type="regex" message="Use letters, digits, blanks and . , : = | / ( ) + _ - only.">^[A-Za-z0-9_ .,:=|/()+-]*$</validator>
            </param>
            <param argument="--inner-gap-evidence" type="select" label="Evidence for the runs of N inside contigs" help="What the assembler joined across them with. The gaps between contigs have their evidence in the AGP.">
                <option value="pcr">pcr</option>
                <option value="paired-ends" selected="true">paired-ends</option>
                <option value="within_clone">within_clone</option>
                <option value="clone_contig">clone_contig</option>
                <option value="map">map</option>
                <option value="proximity_ligation">proximity_ligation</option>
                <option value="strobe">strobe</option>
                <option value="align_genus">align_genus</option>
                <option value="align_xgenus">align_xgenus</option>
                <option value="align_trnscpt">align_trnscpt</option>
            </param>
        </section>
    </inputs>
    <outputs>
        <data name="fasta" format="fasta" from_work_dir="scaffolds.fasta" label="${tool.name} on ${on_string}: scaffolds (FASTA)">
            <filter>formats and 'fasta' in formats</filter>
        </data>
        <data name="output_agp" format="agp" from_work_dir="scaffolds.agp" label="${tool.name} on ${on_string}: exported AGP">
            <filter>formats and 'output_agp' in formats</filter>
        </data>
        <data name="ordered_contigs" format="fasta" from_work_dir="ordered.fasta" label="${tool.name} on ${on_string}: ordered contigs">
            <filter>formats and ('ordered_contigs' in formats or (ncbi and 'output_agp' in formats))</filter>
        </data>
        <data name="gfa" format="gfa1" from_work_dir="scaffolds.gfa" label="${tool.name} on ${on_string}: scaffolds (GFA)">
            <filter>formats and 'gfa' in formats</filter>
        </data>
        <data name="ace" format="txt" from_work_dir="scaffolds.ace" label="${tool.name} on ${on_string}: scaffolds (ACE)">
            <filter>formats and 'ace' in formats</filter>
        </data>
        <data name="placed" format="fasta" from_work_dir="placed.fasta" label="${tool.name} on ${on_string}: placed sequences">
            <filter>formats and 'placed' in formats</filter>
        </data>
        <data name="unplaced" format="fasta" from_work_dir="unplaced.fasta" label="${tool.name} on ${on_string}: unplaced sequences">
            <filter>formats and 'unplaced' in formats</filter>
        </data>
        <data name="genbank" format="genbank" from_work_dir="scaffolds.gbk" label="${tool.name} on ${on_string}: scaffolds (GenBank)">
            <filter>formats and 'genbank' in formats</filter>
        </data>
        <data name="embl" format="embl" from_work_dir="scaffolds.embl" label="${tool.name} on ${on_string}: scaffolds (EMBL)">
            <filter>formats and 'embl' in formats</filter>
        </data>
        <data name="feature_table" format="txt" from_work_dir="scaffolds.tbl" label="${tool.name} on ${on_string}: feature table for NCBI">
            <filter>formats and 'feature_table' in formats</filter>
        </data>
        <data name="chromosome_list" format="tabular" from_work_dir="chromosomes.tsv" label="${tool.name} on ${on_string}: chromosome list for ENA">
            <filter>formats and 'chromosome_list' in formats</filter>
            <expand macro="columns" names="object_name,chromosome_name,chromosome_type"/>
        </data>
        <data name="lifted" format="gff3" from_work_dir="lifted.txt" label="${tool.name} on ${on_string}: lifted annotation">
            <filter>annotation</filter>
            <change_format>
                <when input="annotation.ext" value="bed" format="bed"/>
                <when input="annotation.ext" value="genbank" format="genbank"/>
                <when input="annotation.ext" value="genbank.gz" format="genbank"/>
                <when input="annotation.ext" value="embl" format="embl"/>
            </change_format>
        </data>
        <data name="left_out" format="tabular" from_work_dir="left_out.tsv" label="${tool.name} on ${on_string}: left-out list">
            <filter>annotation or ncbi</filter>
            <expand macro="columns" names="kind,name,contig,start,end,reason"/>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="7">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="agp" value="truth.agp" ftype="agp"/>
            <param name="formats" value="fasta,output_agp,ordered_contigs,gfa,ace"/>
            <param name="annotation" value="galaxy/annotation.gff3" ftype="gff3"/>
            <param name="cut" value="galaxy/suspects.bed" ftype="bed"/>
            <output name="fasta" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;plasmid"/>
                </assert_contents>
            </output>
            <output name="output_agp" ftype="agp">
                <assert_contents>
                    <has_text text="contig_6&#9;1&#9;10000&#9;+"/>
                    <has_text text="contig_6&#9;10001&#9;28865&#9;+"/>
                </assert_contents>
            </output>
            <output name="ordered_contigs" ftype="fasta">
                <assert_contents>
                    <has_text text="contig_11:1-3222(-) in plasmid"/>
                </assert_contents>
            </output>
            <output name="gfa" ftype="gfa1">
                <assert_contents>
                    <has_text_matching expression="P\tplasmid\tcontig_11-,.*contig_10\+"/>
                </assert_contents>
            </output>
            <output name="ace" ftype="txt">
                <assert_contents>
                    <has_text text="AF contig_11 C 1"/>
                </assert_contents>
            </output>
            <output name="lifted" ftype="gff3">
                <assert_contents>
                    <has_text_matching expression="plasmid\t.*\t2823\t3122\t\.\t-\t.*ID=reversed"/>
                    <not_has_text text="ID=across_the_cut"/>
                </assert_contents>
            </output>
            <output name="left_out" ftype="tabular">
                <assert_contents>
                    <has_text text="across_the_cut"/>
                </assert_contents>
            </output>
        </test>
        <!-- For NCBI, contigs and the fills between them become new contigs. -->
        <test expect_num_outputs="4">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <param name="agp" value="galaxy/shovill_scaffolds.agp" ftype="agp"/>
            <param name="fills" value="galaxy/shovill_fills.fasta" ftype="fasta"/>
            <param name="formats" value="output_agp"/>
            <param name="annotation" value="galaxy/shovill_annotation.bed" ftype="bed"/>
            <param name="ncbi" value="true"/>
            <output name="output_agp" ftype="agp">
                <assert_contents>
                    <has_text text="##agp-version"/>
                    <not_has_text text="fill_1"/>
                </assert_contents>
            </output>
            <output name="ordered_contigs" ftype="fasta">
                <assert_contents>
                    <has_text_matching expression="[ACGT]{80}"/>
                    <not_has_text text="NNN"/>
                </assert_contents>
            </output>
            <output name="lifted" ftype="bed">
                <assert_contents>
                    <has_text_matching expression="scaffold_\d+\t\d+\t\d+\tmarker"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="9">
            <param name="contigs" value="galaxy/plasmid.gbk" ftype="genbank"/>
            <param name="agp" value="galaxy/plasmid.agp" ftype="agp"/>
            <param name="formats" value="placed,unplaced,genbank,embl,feature_table,chromosome_list,ace"/>
            <param name="annotation" value="galaxy/plasmid.gbk" ftype="genbank"/>
            <param name="source_ace" value="galaxy/plasmid.ace" ftype="txt"/>
            <param name="ncbi" value="true"/>
            <section name="isolate">
                <param name="organism" value="Escherichia coli"/>
                <param name="strain" value="K-12"/>
                <param name="chromosomes" value="unplaced_1"/>
                <param name="plasmids" value="ring=pABC1"/>
                <param name="inner_gap_evidence" value="map"/>
            </section>
            <output name="placed" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;ring [organism=Escherichia coli] [strain=K-12] [plasmid-name=pABC1]"/>
                </assert_contents>
            </output>
            <output name="unplaced" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;unplaced_1 "/>
                </assert_contents>
            </output>
            <output name="genbank" ftype="genbank">
                <assert_contents>
                    <has_text text="complement(211..300)"/>
                    <has_text text="/plasmid=&quot;pABC1&quot;"/>
                </assert_contents>
            </output>
            <output name="embl" ftype="embl">
                <assert_contents>
                    <has_text text="FT   assembly_gap    401..450"/>
                </assert_contents>
            </output>
            <output name="feature_table" ftype="txt">
                <assert_contents>
                    <has_text text="linkage_evidence&#9;map"/>
                </assert_contents>
            </output>
            <output name="chromosome_list" ftype="tabular">
                <assert_contents>
                    <has_text text="ring&#9;pABC1&#9;circular-plasmid"/>
                    <has_text text="unplaced_1&#9;1&#9;linear-chromosome"/>
                </assert_contents>
            </output>
            <output name="ace" ftype="txt">
                <assert_contents>
                    <has_text text="AF a C 1"/>
                </assert_contents>
            </output>
            <output name="lifted" ftype="genbank">
                <assert_contents>
                    <has_text text="/locus_tag=&quot;EX_1&quot;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="agp" value="galaxy/shovill_scaffolds.agp" ftype="agp"/>
            <assert_stderr>
                <has_text text="shovill_scaffolds.agp&quot;: "/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Turns an AGP and its contigs into sequences and other files for finishing and submission.

**Changing the scaffolds by hand**

An AGP has a row for each contig and gap. Download it, move or delete rows or change a ``+`` to
``-``, and upload it again. The rows count in the order in which they stand, so you need not
renumber them. If you have not, set the upload's type to *tabular*: Galaxy rejects it as *agp*.
Contigs that the AGP leaves out are added as unplaced sequences.

**Outputs**

- The formats that you tick. All of them describe the same scaffolds.
- With an annotation: the *lifted annotation*, in the format that it came in, and a *left-out list*
  of the features that could not be lifted, each with the reason.
- With NCBI's rules: the *left-out list* names the sequences that NCBI would refuse. The AGP is then
  made of new contigs, so the *ordered contigs* come with it. Submit those two, or the FASTA.

**Annotated genomes and submissions**

*GenBank* and *EMBL* hold the scaffolds, an ``assembly_gap`` for each run of N, and the annotation
if you give one, whatever its format. For NCBI, follow its rules, name the organism, and submit the
FASTA with the *feature table*. For ENA, submit the EMBL file or the FASTA with the
*chromosome list*. Circles count as chromosomes or plasmids by their size; name a linear replicon
or a small second chromosome yourself.
    ]]></help>
    <expand macro="citations"/>
</tool>
