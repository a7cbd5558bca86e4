<tool id="treecat_report" name="treecat report" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>shows the scaffolds and whether to believe them</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $wanted = str($formats).split(',')
@TREECAT@ report
    --contigs inputs/contigs/*/*
    @MATCHES@
    --graph inputs/graph/*/*
    --agp inputs/agp/*/*
#if $tree
    --tree inputs/tree/*/*
#end if
#if $summary
    --summary inputs/summary/*/*
#end if
#if $title
    --title="\$(cat '$title_file')"
#end if
#if 'pdf' in $wanted
    --pdf report.pdf
#end if
#if 'html' in $wanted
    --html report.html
#end if
#if 'png' in $wanted
    --png-dir figures
#end if
#if 'suspects' in $wanted
    --suspects suspects.bed
#end if
    ]]></command>
    <expand macro="form_as_json" labelled="[$contigs] + @ALIGNED@">
        <configfile name="title_file">$title</configfile>
    </expand>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="matches"/>
        <expand macro="graph"/>
        <expand macro="agp"/>
        <expand macro="tree" help="The one that treecat score was given, if any."/>
        <param argument="--summary" type="data" format="json" optional="true" label="Summary" help="From treecat order. Needed only if you changed the least probability there."/>
        <param argument="--title" type="text" optional="true" label="Name of the genome" help="If empty, the name of the contigs' dataset.">
            <!-- It reaches treecat through a file, so any character is safe. -->
            <sanitizer sanitize="false"/>
            <validator type="length" max="200"/>
        </param>
        <param name="formats" type="select" multiple="true" optional="true" display="checkboxes" label="What to write">
            <option value="pdf" selected="true">Report (PDF)</option>
            <option value="html">Interactive report, to download (HTML)</option>
            <option value="png">Each figure as a picture (PNG)</option>
            <option value="suspects">Suspect places in the contigs (BED)</option>
            <validator type="no_options" message="Tick at least one."/>
        </param>
    </inputs>
    <outputs>
        <data name="suspects" format="bed" from_work_dir="suspects.bed" label="${tool.name} on ${on_string}: suspect places">
            <filter>formats and 'suspects' in formats</filter>
        </data>
        <data name="html" format="html" from_work_dir="report.html" label="${tool.name} on ${on_string}: report (HTML)">
            <filter>formats and 'html' in formats</filter>
        </data>
        <data name="pdf" format="pdf" from_work_dir="report.pdf" label="${tool.name} on ${on_string}: report (PDF)">
            <filter>formats and 'pdf' in formats</filter>
        </data>
        <collection name="figures" type="list" label="${tool.name} on ${on_string}: figures">
            <discover_datasets pattern="(?P&lt;designation&gt;.+)\.png" directory="figures" format="png"/>
            <filter>formats and 'png' in formats</filter>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <conditional name="source">
                <param name="aligner" value="treecat"/>
                <param name="matches" value="galaxy/matches.paf" ftype="paf"/>
            </conditional>
            <param name="graph" value="galaxy/graph.graphml" ftype="xml"/>
            <param name="agp" value="galaxy/scaffolds.agp" ftype="agp"/>
            <param name="tree" value="tree.nwk" ftype="newick"/>
            <param name="summary" value="galaxy/summary.json" ftype="json"/>
            <param name="title" value="-Größe $(echo run) `id` &lt;b&gt;"/>
            <param name="formats" value="pdf,html,png,suspects"/>
            <output name="suspects" ftype="bed">
                <assert_contents>
                    <not_has_text text="chimera"/>
                </assert_contents>
            </output>
            <output name="html" ftype="html">
                <assert_contents>
                    <has_text text="-Größe $(echo run) `id` &amp;lt;b&amp;gt;"/>
                    <has_text text="reference_3"/>
                </assert_contents>
            </output>
            <output name="pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="20000"/>
                </assert_contents>
            </output>
            <output_collection name="figures" type="list" count="6">
                <element name="summary" ftype="png">
                    <assert_contents>
                        <has_image_width min="600"/>
                    </assert_contents>
                </element>
            </output_collection>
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
            <param name="graph" value="galaxy/graph.graphml" ftype="xml"/>
            <param name="agp" value="galaxy/scaffolds.agp" ftype="agp"/>
            <param name="formats" value="html"/>
            <output name="html" ftype="html">
                <assert_contents>
                    <has_text text="reference_2"/>
                    <not_has_text text="nucmer"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <conditional name="source">
                <param name="aligner" value="treecat"/>
                <param name="matches" value="galaxy/matches.paf" ftype="paf"/>
            </conditional>
            <param name="graph" value="galaxy/graph.graphml" ftype="xml"/>
            <param name="agp" value="galaxy/scaffolds.agp" ftype="agp"/>
            <assert_stderr>
                <has_text text="this graph is not of the contigs"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Draws the report from the results of the single steps, or from an AGP that you have edited.
**treecat** makes the same report by itself.

It opens with the answer: how many scaffolds, how much of the draft is placed, and what deserves a
look. Then come the layout graph, the tree with each reference's weight, and dot plots against the
references before and after ordering.

@REPORT_HELP@
    ]]></help>
    <expand macro="citations"/>
</tool>
