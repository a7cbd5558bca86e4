<tool id="treecat_tree" name="treecat tree" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>infers the tree of a draft and its references</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ tree
    --contigs inputs/contigs/*/*
    @REFERENCES@
    @LIKE@
    --output tree.nwk
    ]]></command>
    <expand macro="form_as_json" labelled="[$contigs] + @GIVEN_REFERENCES@">
        <configfile name="like_file">$like</configfile>
    </expand>
    <inputs>
        <expand macro="contigs"/>
        <expand macro="references"/>
        <expand macro="reference_to_keep"/>
    </inputs>
    <outputs>
        <data name="tree" format="newick" from_work_dir="tree.nwk" label="${tool.name} on ${on_string}: tree"/>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <param name="contigs" value="galaxy/shovill_contigs.fasta.gz" ftype="fasta.gz"/>
            <param name="references" value="references/reference_1.fasta,references/reference_2.fasta,galaxy/strain's plasmid.fasta" ftype="fasta"/>
            <param name="like" value="reference_2"/>
            <output name="tree" ftype="newick">
                <assert_contents>
                    <has_text_matching expression="draft:0\.\d+"/>
                    <has_text_matching expression="reference_1:0\.\d+"/>
                    <has_text_matching expression="reference_2:0\.\d+"/>
                    <has_text text="'strain''s plasmid':"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="contigs" value="contigs.fasta" ftype="fasta"/>
            <param name="references" value="contigs.fasta" ftype="fasta"/>
            <assert_stderr>
                <has_text text="The contigs are the only reference"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Builds a neighbour-joining tree from the share of short words that the genomes have in common.
treecat uses it to let near relatives count more, and many copies of one strain count as one.
It is good enough for that, but is no substitute for a phylogenetic study.

@STEP_HELP@

**Inputs**

The contigs, and the same references that were matched.

@NAMES_HELP@

**Output**

The tree in Newick format, for **treecat score**. Your own genome is the leaf ``draft``.
    ]]></help>
    <expand macro="citations"/>
</tool>
