<tool id="treecat_order" name="treecat order" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>chooses the best order of the contigs</description>
    <macros>
        <import>macros.xml</import>
        <import>method_macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
#set $chosen = $pga
@TREECAT@ order
    --graph inputs/graph/*/*
    @ORDERING@
    @PREFIX@
    @PGA@
    --agp out/scaffolds.agp
    --joins out/joins.tsv
    --contig-table out/contigs.tsv
    --summary out/summary.json
#if 'candidates' in str($extras).split(',')
    --candidates out/candidates.tsv
#end if
#if 'fills' in str($extras).split(',')
    --fills out/fills.fasta
#end if
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <expand macro="graph"/>
        <section name="settings" title="Settings" expanded="true">
            <expand macro="ordering"/>
        </section>
        <expand macro="prefix"/>
        <section name="pga" title="If the graph was scored with the method pga">
            <expand macro="pga"/>
        </section>
        <param name="extras" type="select" multiple="true" optional="true" display="checkboxes" label="Further results">
            <option value="fills">Gap fills</option>
            <option value="candidates">The four best joins at each contig end</option>
            <option value="summary">Summary for programs (JSON)</option>
        </param>
    </inputs>
    <outputs>
        <data name="fills" format="fasta" from_work_dir="out/fills.fasta" label="${tool.name} on ${on_string}: gap fills">
            <filter>extras and 'fills' in extras</filter>
        </data>
        <data name="candidates" format="tabular" from_work_dir="out/candidates.tsv" label="${tool.name} on ${on_string}: candidate joins">
            <filter>extras and 'candidates' in extras</filter>
            <expand macro="columns" names="@CANDIDATE_COLUMNS@"/>
        </data>
        <data name="summary" format="json" from_work_dir="out/summary.json" label="${tool.name} on ${on_string}: summary">
            <filter>extras and 'summary' in extras</filter>
        </data>
        <expand macro="scaffold_outputs"/>
    </outputs>
    <tests>
        <test expect_num_outputs="5">
            <param name="graph" value="galaxy/shovill_graph.graphml" ftype="xml"/>
            <section name="settings">
                <param name="min_probability" value="0.4"/>
                <param name="time_limit" value="30"/>
            </section>
            <param name="extras" value="fills,summary"/>
            <output name="agp" ftype="agp">
                <assert_contents>
                    <has_text text="W&#9;fill_1&#9;"/>
                </assert_contents>
            </output>
            <output name="joins" ftype="tabular">
                <assert_contents>
                    <has_text text="filled"/>
                </assert_contents>
            </output>
            <output name="contig_table" ftype="tabular">
                <assert_contents>
                    <has_text text="contig00001&#9;placed"/>
                </assert_contents>
            </output>
            <output name="fills" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;fill_1"/>
                </assert_contents>
            </output>
            <output name="summary" ftype="json">
                <assert_contents>
                    <has_text text="&quot;min_probability&quot;: 0.4"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="4">
            <param name="graph" value="galaxy/pga_graph.graphml" ftype="xml"/>
            <section name="pga">
                <param name="pga_iterations" value="200"/>
                <param name="pga_population" value="20"/>
                <param name="pga_beta" value="2.0"/>
                <param name="pga_q0" value="0.9"/>
                <param name="pga_rho" value="0.7"/>
                <param name="pga_seed" value="5"/>
                <param name="pga_runs" value="2"/>
            </section>
            <param name="extras" value="candidates"/>
            <output name="agp" ftype="agp">
                <assert_contents>
                    <expand macro="has_true_join"/>
                </assert_contents>
            </output>
            <output name="candidates" ftype="tabular">
                <assert_contents>
                    <has_text_matching expression="contig_4\tR\t1\tcontig_9\tR\tyes"/>
                </assert_contents>
            </output>
            <assert_command>
                <has_text text="--pga-iterations 200 --pga-population 20 --pga-beta 2.0 --pga-q0 0.9 --pga-rho 0.7 --pga-seed 5 --pga-runs 2"/>
            </assert_command>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="graph" value="galaxy/shovill_graph.graphml" ftype="xml"/>
            <assert_stderr>
                <has_text text="it has filled gaps"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Chooses the best set of joins that uses each contig end once, and makes scaffolds of them.

@STEP_HELP@

**Outputs**

@TABLES_HELP@

**treecat export** turns the AGP into sequences.
    ]]></help>
    <expand macro="method_citations"/>
</tool>
