<tool id="treecat_layout" name="treecat layout" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>draws the sure joins and their alternatives</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $wanted = str($formats).split(',')
@TREECAT@ layout
    --graph inputs/graph/*/*
#if $agp
    --agp inputs/agp/*/*
#end if
    --min-probability $min_probability
#if 'pdf' in $wanted
    --pdf layout.pdf
#end if
#if 'png' in $wanted
    --png layout.png
#end if
#if 'svg' in $wanted
    --svg layout.svg
#end if
#if 'dot' in $wanted
    --dot layout.dot
#end if
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="graph"/>
        <expand macro="agp" optional="true"/>
        <param argument="--min-probability" type="float" min="0" max="1" value="0.5" label="Least probability of a join" help="Without scaffolds, less likely joins are drawn as alternatives. With scaffolds, their joins are drawn as made."/>
        <param name="formats" type="select" multiple="true" optional="true" display="checkboxes" label="What to write" help="Galaxy displays PDF and PNG. Download the others.">
            <option value="pdf" selected="true">PDF</option>
            <option value="png">PNG</option>
            <option value="svg">SVG, to edit in a drawing program</option>
            <option value="dot">DOT, for Graphviz</option>
            <validator type="no_options" message="Tick at least one format."/>
        </param>
    </inputs>
    <outputs>
        <data name="pdf" format="pdf" from_work_dir="layout.pdf" label="${tool.name} on ${on_string}: layout graph (PDF)">
            <filter>formats and 'pdf' in formats</filter>
        </data>
        <data name="png" format="png" from_work_dir="layout.png" label="${tool.name} on ${on_string}: layout graph (PNG)">
            <filter>formats and 'png' in formats</filter>
        </data>
        <data name="svg" format="svg" from_work_dir="layout.svg" label="${tool.name} on ${on_string}: layout graph (SVG)">
            <filter>formats and 'svg' in formats</filter>
        </data>
        <data name="dot" format="graph_dot" from_work_dir="layout.dot" label="${tool.name} on ${on_string}: layout graph (DOT)">
            <filter>formats and 'dot' in formats</filter>
        </data>
    </outputs>
    <tests>
        <test expect_num_outputs="4">
            <param name="graph" value="galaxy/graph.graphml" ftype="xml"/>
            <param name="agp" value="galaxy/scaffolds.agp" ftype="agp"/>
            <param name="min_probability" value="0.6"/>
            <param name="formats" value="pdf,png,svg,dot"/>
            <output name="pdf" ftype="pdf">
                <assert_contents>
                    <has_size min="2000"/>
                </assert_contents>
            </output>
            <output name="png" ftype="png">
                <assert_contents>
                    <has_image_width min="300"/>
                </assert_contents>
            </output>
            <output name="svg" ftype="svg">
                <assert_contents>
                    <has_text text="contig_17"/>
                    <has_text text="&lt;svg"/>
                </assert_contents>
            </output>
            <output name="dot" ftype="graph_dot">
                <assert_contents>
                    <has_text text="contig_17"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="graph" value="tree.nwk" ftype="xml"/>
            <assert_stderr>
                <has_text text="&quot;tree.nwk&quot;: "/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Draws the layout graph. Where scaffolds show one order, it shows the sure joins and the alternatives
side by side, so that you see where the order is in doubt and which PCR would settle it.

**Input**

The contig adjacency graph of any method, from **treecat graph** or **treecat**.

**Output**

A picture in which each contig is a box and each possible join a line. Its legend explains the
sizes and colours.
    ]]></help>
    <expand macro="citations"/>
</tool>
