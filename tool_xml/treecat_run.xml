<tool id="treecat_run" name="treecat" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>scaffolds the contigs of bacteria and archaea, using related genomes and long reads</description>
    <macros>
        <import>macros.xml</import>
        <import>method_macros.xml</import>
    </macros>
    <expand macro="setup">
        <expand macro="read_libraries"/>
    </expand>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $wanted = set(str($results).split(','))
@TREECAT@ run
    --contigs inputs/contigs/*/*
#if @GIVEN_REFERENCES@ or $nested_references
    --references inputs/references/*/*
#end if
    @READS@
    --threads "\${GALAXY_SLOTS:-1}"
    --outdir out
#if $knowledge.tree
    --tree inputs/tree/*/*
#end if
    @KNOWLEDGE@
    @METHOD@
#if $chosen.method == 'pga'
    @PGA@
#end if
    @ORDERING@
    @PREFIX@
    @PSEUDOMOLECULES@
#if $wanted.isdisjoint(['pdf', 'html', 'suspects', 'matches', 'graph'])
    --no-report
#end if
#if 'pdf' in $wanted
    && @TREECAT@ report --quiet --contigs inputs/contigs/*/* --run out --pdf out/report.pdf
#end if
## Only a reference that is a draft gets a layout.
#if $chosen.method == 'oslay'
    && touch out/reference.agp
#end if
    ]]></command>
    <expand macro="form_as_json" labelled="[$contigs] + @GIVEN_REFERENCES@">
        <expand macro="like_file"/>
    </expand>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="references"/>
        <expand macro="reads"/>
        <expand macro="prefix"/>
        <expand macro="pseudomolecules"/>
        <expand macro="knowledge">
            <expand macro="tree" help="With a leaf named after each reference. Without one, treecat infers the tree."/>
        </expand>
        <section name="settings" title="Method and settings">
            <expand macro="method">
                <expand macro="pga"/>
            </expand>
            <expand macro="ordering"/>
        </section>
        <param name="results" type="select" multiple="true" optional="true" display="checkboxes" label="Further results" help="You always get the scaffolds, as FASTA and AGP, and the tables of joins and contigs.">
            <option value="pdf" selected="true">Report (PDF)</option>
            <option value="html">Interactive report, to download (HTML)</option>
            <option value="suspects">Suspect places in the contigs (BED)</option>
            <option value="tree">Tree (Newick)</option>
            <option value="layout">Layout graph, for Graphviz (DOT)</option>
            <option value="matches">Matches, for treecat report (PAF)</option>
            <option value="graph">Adjacency graph, for treecat layout and report (GraphML)</option>
            <option value="summary">Summary for programs (JSON)</option>
            <option value="log">Log: what was done, step by step</option>
        </param>
    </inputs>
    <outputs>
        <!-- The last is at the top of the history. -->
        <data name="log" format="txt" from_work_dir="log.txt" label="${tool.name} on ${on_string}: log">
            <filter>results and 'log' in results</filter>
        </data>
        <data name="summary" format="json" from_work_dir="out/summary.json" label="${tool.name} on ${on_string}: summary">
            <filter>results and 'summary' in results</filter>
        </data>
        <data name="graph" format="xml" from_work_dir="out/graph.graphml" label="${tool.name} on ${on_string}: adjacency graph">
            <filter>results and 'graph' in results</filter>
        </data>
        <data name="matches" format="paf" from_work_dir="out/matches.paf" label="${tool.name} on ${on_string}: matches">
            <filter>results and 'matches' in results</filter>
        </data>
        <data name="layout" format="graph_dot" from_work_dir="out/layout.dot" label="${tool.name} on ${on_string}: layout graph (DOT)">
            <filter>results and 'layout' in results</filter>
        </data>
        <data name="used_tree" format="newick" from_work_dir="out/tree.nwk" label="${tool.name} on ${on_string}: tree">
            <filter>results and 'tree' in results</filter>
        </data>
        <data name="suspects" format="bed" from_work_dir="out/suspects.bed" label="${tool.name} on ${on_string}: suspect places">
            <filter>results and 'suspects' in results</filter>
        </data>
        <data name="candidates" format="tabular" from_work_dir="out/candidates.tsv" label="${tool.name} on ${on_string}: candidate joins">
            <filter>settings['algorithm']['method'] == 'pga'</filter>
            <expand macro="columns" names="@CANDIDATE_COLUMNS@"/>
        </data>
        <expand macro="reference_agp"/>
        <data name="guessed_joins" format="tabular" from_work_dir="out/guessed_joins.tsv" label="${tool.name} on ${on_string}: guessed joins">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
            <expand macro="columns" names="contig_a,end_a,contig_b,end_b,probability,pseudomolecule,position,reference"/>
        </data>
        <data name="pseudomolecules_agp" format="agp" from_work_dir="out/pseudomolecules.agp" label="${tool.name} on ${on_string}: pseudomolecules (AGP)">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
        </data>
        <data name="pseudomolecules_fasta" format="fasta" from_work_dir="out/pseudomolecules.fasta" label="${tool.name} on ${on_string}: pseudomolecules (FASTA)">
            <filter>shape['pseudomolecules'] == 'yes'</filter>
        </data>
        <data name="fills" format="fasta" from_work_dir="out/fills.fasta" label="${tool.name} on ${on_string}: gap fills">
            <filter>knowledge['fill_gaps']</filter>
        </data>
        <expand macro="scaffold_outputs">
            <data name="fasta" format="fasta" from_work_dir="out/scaffolds.fasta" label="${tool.name} on ${on_string}: scaffolds (FASTA)"/>
        </expand>
        <data name="html" format="html" from_work_dir="out/report.html" label="${tool.name} on ${on_string}: report (HTML)">
            <filter>results and 'html' in results</filter>
        </data>
        <data name="pdf" format="pdf" from_work_dir="out/report.pdf" label="${tool.name} on ${on_string}: report (PDF)">
            <filter>results and 'pdf' in results</filter>
        </data>
    </outputs>
    <tests>
        <!-- Contigs, references, go. Two of these come as the NCBI Datasets tool gives them. -->
        <test expect_num_outputs="5">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="references" value="references/reference_1.fasta" ftype="txt"/>
            <param name="nested_references">
                <collection type="list:list">
                    <element name="reference_2">
                        <collection type="list">
                            <element name="sequences" value="references/reference_2.fasta" ftype="fasta"/>
                        </collection>
                    </element>
                    <element name="reference_3">
                        <collection type="list">
                            <element name="sequences" value="references/reference_3.fasta" ftype="fasta"/>
                        </collection>
                    </element>
                </collection>
            </param>
            <output name="agp" ftype="agp">
                <assert_contents>
                    <expand macro="has_true_join"/>
                </assert_contents>
            </output>
            <output name="joins" ftype="tabular">
                <assert_contents>
                    <has_text text="reference_1,reference_2,reference_3"/>
                </assert_contents>
            </output>
            <output name="contig_table" ftype="tabular">
                <assert_contents>
                    <has_text text="contig_6&#9;placed"/>
                    <has_n_lines n="18"/>
                </assert_contents>
            </output>
            <output name="fasta" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;scaffold_1"/>
                    <has_size min="138000"/>
                </assert_contents>
            </output>
            <output name="pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="20000"/>
                </assert_contents>
            </output>
            <assert_stdout>
                <has_line_matching expression="2 scaffolds, \d+% placed, \d+ doubtful joins?"/>
            </assert_stdout>
        </test>
        <!-- Files as Shovill gives them, and all further results. -->
        <test expect_num_outputs="16">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <expand macro="three_references"/>
            <param name="prefix" value="iso7"/>
            <conditional name="shape">
                <param name="pseudomolecules" value="yes"/>
                <param name="like" value="reference_2"/>
            </conditional>
            <section name="knowledge">
                <param name="assembly_graph" value="galaxy/shovill_graph.gfa" ftype="txt"/>
                <param name="fill_gaps" value="true"/>
                <param name="tree" value="tree.nwk" ftype="txt"/>
            </section>
            <section name="settings">
                <param name="min_probability" value="0.4"/>
                <param name="time_limit" value="30"/>
            </section>
            <param name="results" value="html,suspects,tree,layout,matches,graph,summary,log"/>
            <output name="log" ftype="txt">
                <assert_contents>
                    <has_text text="Draft shovill_contigs: "/>
                    <not_has_text text="inputs/"/>
                </assert_contents>
            </output>
            <output name="pseudomolecules_fasta" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;iso7_pseudo_chromosome"/>
                </assert_contents>
            </output>
            <output name="pseudomolecules_agp" ftype="agp">
                <assert_contents>
                    <has_text text="iso7_pseudo_plasmid&#9;1&#9;"/>
                </assert_contents>
            </output>
            <output name="summary" ftype="json">
                <assert_contents>
                    <has_text text="&quot;min_probability&quot;: 0.4"/>
                </assert_contents>
            </output>
            <output name="graph" ftype="xml">
                <assert_contents>
                    <has_text text="contig00001:L"/>
                </assert_contents>
            </output>
            <output name="matches" ftype="paf">
                <assert_contents>
                    <has_text text="rf:Z:reference_2"/>
                </assert_contents>
            </output>
            <output name="layout" ftype="graph_dot">
                <assert_contents>
                    <has_text text="contig00001"/>
                </assert_contents>
            </output>
            <output name="used_tree" ftype="newick">
                <assert_contents>
                    <has_text text="reference_2:0.036917"/>
                </assert_contents>
            </output>
            <output name="suspects" ftype="bed">
                <assert_contents>
                    <not_has_text text="chimera"/>
                </assert_contents>
            </output>
            <output name="fills" ftype="fasta">
                <assert_contents>
                    <has_text text="fill_1"/>
                </assert_contents>
            </output>
            <output name="agp" ftype="agp">
                <assert_contents>
                    <has_text text="fill_1&#9;"/>
                </assert_contents>
            </output>
            <output name="html" ftype="html">
                <assert_contents>
                    <has_text text="shovill_contigs"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="6">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="references" value="references/reference_3.fasta" ftype="fasta"/>
            <section name="knowledge">
                <param name="edits" value="galaxy/edits.yaml" ftype="yaml"/>
                <param name="links" value="galaxy/links.tsv" ftype="tabular"/>
            </section>
            <section name="settings">
                <conditional name="algorithm">
                    <param name="method" value="pga"/>
                    <param name="pga_iterations" value="200"/>
                    <param name="pga_population" value="20"/>
                    <param name="pga_beta" value="2.0"/>
                    <param name="pga_q0" value="0.9"/>
                    <param name="pga_rho" value="0.7"/>
                    <param name="pga_seed" value="5"/>
                </conditional>
                <param name="min_contig_length" value="1000"/>
            </section>
            <param name="results" value="summary"/>
            <output name="candidates" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="contig_4\tR\t1\tcontig_9\tR\tyes"/>
                </assert_contents>
            </output>
            <output name="agp" ftype="agp">
                <assert_contents>
                    <has_text text="350&#9;scaffold&#9;yes&#9;pcr"/>
                    <has_text text="paired-ends"/>
                </assert_contents>
            </output>
            <output name="contig_table" ftype="tabular">
                <assert_contents>
                    <has_text text="contig_2&#9;unplaced"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--pga-iterations 200 --pga-population 20 --pga-beta 2.0 --pga-q0 0.9 --pga-rho 0.7 --pga-seed 5"/>
                <has_text text="--no-report"/>
            </assert_command>
        </test>
        <!-- Long reads, and no reference. -->
        <test expect_num_outputs="6">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="reads" value="reads.fastq.gz" ftype="fastqsanger.gz"/>
            <section name="knowledge">
                <param name="fill_gaps" value="true"/>
            </section>
            <output name="joins" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="(contig_4\tR\tcontig_9|contig_9\tR\tcontig_4)\tR\t.*\t[1-9]\d*\t0\n"/>
                </assert_contents>
            </output>
        </test>
        <!-- A reference that is a draft. -->
        <test expect_num_outputs="6">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="references" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <section name="settings">
                <conditional name="algorithm">
                    <param name="method" value="oslay"/>
                    <param name="oslay_match_gap" value="3000"/>
                    <param name="oslay_end_distance" value="4000"/>
                    <param name="oslay_height_difference" value="5000"/>
                    <param name="oslay_min_match" value="100"/>
                    <param name="oslay_trim_ends" value="true"/>
                    <param name="oslay_keep_repeats" value="true"/>
                    <param name="lay_out_reference" value="true"/>
                </conditional>
            </section>
            <param name="results" value="summary"/>
            <output name="summary" ftype="json">
                <assert_contents>
                    <has_text text="&quot;method&quot;: &quot;oslay&quot;"/>
                </assert_contents>
            </output>
            <output name="reference_agp" ftype="agp">
                <assert_contents>
                    <has_text_matching expression="reference_scaffold_1\t1\t\d+\t1\tW\tcontig000"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--oslay-match-gap 3000 --oslay-end-distance 4000 --oslay-height-difference 5000 --oslay-min-match 100 --oslay-trim-ends --oslay-keep-repeats"/>
            </assert_command>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="references" value="references/reference_1.fasta" ftype="fasta"/>
            <section name="knowledge">
                <param name="tree" value="galaxy/other_tree.nwk" ftype="newick"/>
            </section>
            <assert_stderr>
                <has_text text="&quot;other_tree.nwk&quot;: the tree has no leaf for reference &quot;reference_1&quot;"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

An assembly of a bacterium or archaeon ends as many contigs. treecat puts them in order and turns
them the right way, by comparing them with related genomes, and says how sure it is of each join.

Choose your contigs and the references, run the tool, and open the *report (PDF)*. If you have a few
long reads of the isolate, add them: they settle the joins that no reference can. For many isolates,
use **treecat batch**.

**Choosing references**

Take three to ten, the nearest that you can find: the same species if possible, otherwise the same
genus. Finished genomes help most, but drafts work too. A distant one only gets less weight.
A genome may be FASTA, GenBank, EMBL, or GFF3 with its sequences. Of hundreds, treecat picks those
that add something.

@NAMES_HELP@

**Results**

- *Report*: how much was placed, what deserves a look, and dot plots against the references.
- *Scaffolds (FASTA)*: the sequences, with N in the gaps, and then the unplaced contigs.
- *Pseudomolecules*, if you ask for them: one sequence for each replicon of a reference. The table of
  *guessed joins* lists what they add to the scaffolds.

@TABLES_HELP@

@ENDS_HELP@

@REPORT_HELP@

A join is an inference from other genomes. Where yours has a rearrangement of its own at a gap,
they cannot show it. **treecat primers** designs the PCR that checks a join, and **treecat export**
lifts your annotation to the scaffolds and prepares them for NCBI.

@KNOWLEDGE_HELP@

@METHOD_HELP@
    ]]></help>
    <expand macro="method_citations"/>
</tool>
