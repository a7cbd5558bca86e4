<tool id="treecat_batch" name="treecat batch" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>scaffolds a collection of isolates, and shows which deserve a look</description>
    <macros>
        <import>macros.xml</import>
        <import>method_macros.xml</import>
        <import>batch_macros.xml</import>
    </macros>
    <expand macro="setup">
        <expand macro="read_libraries"/>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $wanted = set(str($results).split(','))
@TREECAT@ batch
    --drafts inputs/drafts/*/*
    @REFERENCES@
    --outdir batch
    --allow-failures
#if $knowledge.tree
    --tree inputs/tree/*/*
#end if
#if $knowledge.assembly_graphs
    --assembly-graphs inputs/assembly_graphs/*/*
#end if
#if $knowledge.reads
    --reads inputs/reads/*/*
#end if
    $knowledge.fill_gaps
    $name_sequences
    @PREFIX@
    @METHOD@
#if $chosen.method == 'pga'
    @PGA@
#end if
    @ORDERING@
    @PSEUDOMOLECULES@
#if $wanted.isdisjoint(['html', 'suspects'])
    --no-report
#end if
&& for file in batch/*/*; do
    kind="sorted/\$(basename "\$file")" &&
    mkdir -p "\$kind" &&
    mv "\$file" "\$kind/\$(basename "\${file%/*}")" || exit 1;
done
## In a history, the drafts' folders are not beside the page.
&& sed -E 's|<a href="\./[^"]*">([^<]*)</a>|<b>\1</b>|' batch/batch.html > overview.html
    ]]></command>
    <expand macro="form_as_json" labelled="@GIVEN_REFERENCES@">
        <expand macro="like_file"/>
    </expand>
    <inputs>
        <param argument="--drafts" type="data_collection" collection_type="list" format="@GENOME_FORMATS@" label="Draft genomes" help="A list collection with the contigs of each isolate. A draft that cannot be used is listed in the table of isolates, and stops no other."/>
        <expand macro="references"/>
        <param argument="--name-sequences" type="boolean" truevalue="--name-sequences" falsevalue="" checked="false" label="Put the isolate's name on its sequences" help="As in iso7_scaffold_1. The name is the one in the collection."/>
        <param argument="--prefix" type="text" optional="true" label="Text to begin the name of every sequence" help="Such as the project's name. It stands before the isolate's.">
            <validator type="regex" message="Use up to 30 letters, digits, dots, dashes and underscores, and begin with a letter or digit.">^([A-Za-z0-9][A-Za-z0-9_.-]{0,29})?$</validator>
        </param>
        <expand macro="pseudomolecules"/>
        <section name="knowledge" title="Assembly graphs, long reads and tree (optional)">
            <param argument="--assembly-graphs" type="data_collection" collection_type="list" format="gfa1,gfa1.gz,fastg,txt" optional="true" label="Assembly graphs" help="A list collection with the same names as the drafts. Some drafts may lack one."/>
            <param argument="--reads" type="data_collection" collection_type="list" format="@READ_FORMATS@" optional="true" label="Long reads" help="Nanopore or PacBio, as a list collection with the same names as the drafts. Some drafts may lack them."/>
            <param argument="--fill-gaps" type="boolean" truevalue="--fill-gaps" falsevalue="" checked="false" label="Fill gaps from the graphs or reads" help="Where a join is sure and its bases are clear, they take the place of the Ns."/>
            <expand macro="tree" help="With a leaf named after each reference. Without one, treecat infers a tree for each draft."/>
        </section>
        <section name="settings" title="Method and settings">
            <expand macro="method">
                <expand macro="pga"/>
            </expand>
            <expand macro="ordering"/>
        </section>
        <param name="results" type="select" multiple="true" optional="true" display="checkboxes" label="Further results" help="You always get each draft's scaffolds, as FASTA and AGP, and its joins; and for all drafts a table, an overview page and a table for MultiQC.">
            <option value="contigs">Contig tables</option>
            <option value="html">Interactive reports, to download (HTML)</option>
            <option value="suspects">Suspect places in the contigs (BED)</option>
            <option value="summary">Summaries for programs (JSON)</option>
            <option value="log">Logs: what was done, step by step</option>
        </param>
    </inputs>
    <outputs>
        <!-- The last is at the top of the history. -->
        <data name="log" format="txt" from_work_dir="log.txt" label="${tool.name} on ${on_string}: log">
            <filter>results and 'log' in results</filter>
        </data>
        <expand macro="per_draft" name="logs" file="treecat.log" format="txt" label="logs of the drafts">
            <filter>results and 'log' in results</filter>
        </expand>
        <expand macro="per_draft" name="summary" file="summary.json" format="json" label="summaries">
            <filter>results and 'summary' in results</filter>
        </expand>
        <expand macro="per_draft" name="suspects" file="suspects.bed" format="bed" label="suspect places">
            <filter>results and 'suspects' in results</filter>
        </expand>
        <expand macro="per_draft" name="html" file="report.html" format="html" label="reports (HTML)">
            <filter>results and 'html' in results</filter>
        </expand>
        <expand macro="per_draft" name="contig_table" file="contigs.tsv" format="tabular" label="contig tables">
            <filter>results and 'contigs' in results</filter>
        </expand>
        <expand macro="per_draft" name="guessed_joins" file="guessed_joins.tsv" format="tabular" label="guessed joins">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
        </expand>
        <expand macro="per_draft" name="pseudomolecules_agp" file="pseudomolecules.agp" format="agp" label="pseudomolecules (AGP)">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
        </expand>
        <expand macro="per_draft" name="pseudomolecules_fasta" file="pseudomolecules.fasta" format="fasta" label="pseudomolecules (FASTA)">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
        </expand>
        <expand macro="per_draft" name="fills" file="fills.fasta" format="fasta" label="gap fills">
            <filter>knowledge['fill_gaps']</filter>
        </expand>
        <expand macro="per_draft" name="joins" file="joins.tsv" format="tabular" label="joins"/>
        <expand macro="per_draft" name="agp" file="scaffolds.agp" format="agp" label="scaffolds (AGP)"/>
        <expand macro="per_draft" name="fasta" file="scaffolds.fasta" format="fasta" label="scaffolds (FASTA)"/>
        <data name="multiqc" format="tabular" from_work_dir="batch/treecat_mqc.tsv" label="${tool.name} on ${on_string}: table for MultiQC"/>
        <data name="overview" format="html" from_work_dir="overview.html" label="${tool.name} on ${on_string}: overview (HTML)"/>
        <data name="table" format="tabular" from_work_dir="batch/batch.tsv" label="${tool.name} on ${on_string}: table of isolates">
            <expand macro="columns" names="draft,status,message,contigs,bases,scaffolds,circular_scaffolds,placed_contigs,placed_bases,joins,doubtful_joins,gap_bases,overlap_bases,contig_n50,scaffold_n50,nearest_reference,reference_coverage,reference_identity,deserves_a_look"/>
        </data>
    </outputs>
    <tests>
        <!-- One draft is no genome. The job stays green, and the table says so. -->
        <test expect_num_outputs="6">
            <param name="drafts">
                <collection type="list">
                    <element name="iso1" value="contigs.fasta" ftype="fasta"/>
                    <element name="broken" value="galaxy/links.tsv" ftype="fasta"/>
                    <element name="iso2" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
                </collection>
            </param>
            <expand macro="three_references"/>
            <param name="name_sequences" value="true"/>
            <output_collection name="agp" type="list" count="2">
                <element name="iso1" ftype="agp">
                    <assert_contents>
                        <has_text text="iso1_scaffold_1&#9;"/>
                        <expand macro="has_true_join"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output name="table" ftype="tabular">
                <assert_contents>
                    <has_text text="broken&#9;failed&#9;"/>
                    <has_text text="iso1&#9;ok&#9;"/>
                    <has_n_lines n="4"/>
                </assert_contents>
            </output>
            <output name="multiqc" ftype="tabular">
                <assert_contents>
                    <has_line line="# plot_type: table"/>
                </assert_contents>
            </output>
            <output name="overview" ftype="html">
                <assert_contents>
                    <has_text text="2 of 3 drafts scaffolded"/>
                    <not_has_text text="joins.tsv"/>
                </assert_contents>
            </output>
            <assert_stdout>
                <has_text text="Scaffolded 2 of 3 drafts; 1 failed."/>
            </assert_stdout>
        </test>
        <!-- One draft has a graph, and the other reads. -->
        <test expect_num_outputs="16">
            <param name="drafts">
                <collection type="list">
                    <element name="iso 1" value="contigs.fasta" ftype="fasta"/>
                    <element name="iso2" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
                </collection>
            </param>
            <expand macro="three_references"/>
            <conditional name="shape">
                <param name="pseudomolecules" value="yes"/>
            </conditional>
            <section name="knowledge">
                <param name="assembly_graphs">
                    <collection type="list">
                        <element name="iso2" value="galaxy/shovill_graph.gfa" ftype="gfa1"/>
                    </collection>
                </param>
                <param name="reads">
                    <collection type="list">
                        <element name="iso 1" value="reads.fastq.gz" ftype="fastqsanger.gz"/>
                    </collection>
                </param>
                <param name="fill_gaps" value="true"/>
            </section>
            <param name="results" value="contigs,html,suspects,summary,log"/>
            <output_collection name="fills" type="list" count="2">
                <element name="iso2" ftype="fasta">
                    <assert_contents>
                        <has_text text="&gt;"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output_collection name="html" type="list" count="2">
                <element name="iso 1" ftype="html">
                    <assert_contents>
                        <has_text text="Draft: iso 1"/>
                    </assert_contents>
                </element>
            </output_collection>
            <output_collection name="pseudomolecules_fasta" type="list" count="2"/>
        </test>
        <test expect_failure="true">
            <param name="drafts">
                <collection type="list">
                    <element name="broken" value="galaxy/links.tsv" ftype="fasta"/>
                </collection>
            </param>
            <expand macro="three_references"/>
            <assert_stderr>
                <has_text text="every draft failed"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

It orders and orients the contigs of many isolates against the same reference genomes, in one job.
Each isolate gets the scaffolds that **treecat** would give it alone.

**Inputs**

The drafts are a list collection. Assembly graphs and long reads are further list collections, whose
elements have the same names. For decisions or mate-pair links of one isolate, use **treecat**.

@NAMES_HELP@

**Outputs**

- *Table of isolates*: a row for each draft. *status* is ``ok`` or ``failed``, and *message* says why.
  *deserves_a_look* names what is unusual: little placed, many doubtful joins, or a size that differs from
  the others'. A draft that failed is missing from the collections. The job fails only if all do.
- *Overview*: the same as a page, with the unusual drafts first. Download it if Galaxy shows source text.
- *Table for MultiQC*: give it to MultiQC as custom content.
@TABLES_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
