<tool id="treecat_simulate" name="treecat simulate" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>makes a draft and references with a known answer</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="setup"/>
    <command detect_errors="exit_code"><![CDATA[
@LINK_INPUTS@ &&
@TREECAT@ simulate
    --outdir out
#if $real_genome
    --finished inputs/real_genome/*/*
#end if
#if $tree
    --tree inputs/tree/*/*
#end if
    --length $length
    --plasmid-length $plasmid_length
    --contigs $contigs
    --overlap $overlap
    --references $references
    --divergence $divergence
    --rearrangements $rearrangements
    --seed $seed
    ]]></command>
    <expand macro="form_as_json"/>
    <inputs>
        <param argument="--length" type="integer" min="20000" max="300000000" value="200000" label="Length of the chromosome (bp)"/>
        <param argument="--plasmid-length" type="integer" min="0" max="10000000" value="0" label="Length of the plasmid (bp)" help="0 for none."/>
        <param argument="--contigs" type="integer" min="1" max="1000000" value="20" label="About how many contigs"/>
        <param argument="--overlap" type="integer" min="0" max="255" value="0" label="Overlap of neighbouring contigs (bp)" help="As an assembler's k, such as 77. Above 0, you also get an assembly graph."/>
        <param argument="--references" type="integer" min="1" max="1000" value="3" label="Number of references"/>
        <param argument="--divergence" type="float" min="0" max="0.5" value="0.04" label="Divergence" help="Substitutions per base from the root of the tree to a leaf."/>
        <param argument="--rearrangements" type="float" min="0" max="1000000" value="30.0" label="Rate of rearrangement" help="Inversions and transpositions per unit of branch length."/>
        <expand macro="tree" help="With a leaf named draft. It takes the place of the random tree, so the number of references and the divergence are then not used."/>
        <param name="real_genome" argument="--finished" type="data" format="@GENOME_FORMATS@" optional="true" label="A real finished genome to cut instead" help="Only the number of contigs, the overlap and the seed then count. You get the contigs and their true order, and bring your own references."/>
        <param argument="--seed" type="integer" min="0" value="1" label="Random seed" help="The same seed gives the same genomes."/>
    </inputs>
    <outputs>
        <data name="finished" format="fasta" from_work_dir="out/finished.fasta" label="${tool.name}: finished genome">
            <filter>not real_genome</filter>
        </data>
        <data name="truth" format="agp" from_work_dir="out/truth.agp" label="${tool.name}: true order"/>
        <data name="true_tree" format="newick" from_work_dir="out/tree.nwk" label="${tool.name}: tree">
            <filter>not real_genome</filter>
        </data>
        <data name="assembly_graph" format="gfa1" from_work_dir="out/assembly_graph.gfa" label="${tool.name}: assembly graph">
            <filter>overlap and not real_genome</filter>
        </data>
        <data name="draft" format="fasta" from_work_dir="out/contigs.fasta" label="${tool.name}: contigs"/>
        <collection name="relatives" type="list" label="${tool.name}: references">
            <filter>not real_genome</filter>
            <discover_datasets pattern="(?P&lt;designation&gt;.+)\.fasta" directory="out/references" format="fasta"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="6">
            <param name="length" value="30000"/>
            <param name="plasmid_length" value="5000"/>
            <param name="contigs" value="6"/>
            <param name="overlap" value="55"/>
            <param name="references" value="2"/>
            <param name="divergence" value="0.02"/>
            <param name="rearrangements" value="10"/>
            <param name="seed" value="7"/>
            <output name="finished" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;plasmid"/>
                </assert_contents>
            </output>
            <output name="truth" ftype="agp">
                <assert_contents>
                    <has_text_matching expression="chromosome\t1\t\d+\t1\tW\tcontig_"/>
                </assert_contents>
            </output>
            <output name="true_tree" ftype="newick">
                <assert_contents>
                    <has_text text="draft:"/>
                </assert_contents>
            </output>
            <output name="assembly_graph" ftype="gfa1">
                <assert_contents>
                    <has_text text="55M"/>
                </assert_contents>
            </output>
            <output name="draft" ftype="fasta">
                <assert_contents>
                    <has_text text="&gt;contig_5"/>
                </assert_contents>
            </output>
            <output_collection name="relatives" type="list" count="2">
                <element name="reference_2" ftype="fasta">
                    <assert_contents>
                        <has_text text="&gt;chromosome"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <test expect_num_outputs="5">
            <param name="tree" value="tree.nwk" ftype="txt"/>
            <param name="length" value="30000"/>
            <output name="true_tree" ftype="newick">
                <assert_contents>
                    <has_text text="reference_2:0.036917"/>
                </assert_contents>
            </output>
        </test>
        <test expect_num_outputs="2">
            <param name="real_genome" value="finished.fasta" ftype="fasta"/>
            <param name="contigs" value="8"/>
            <output name="truth" ftype="agp">
                <assert_contents>
                    <has_text text="contig_8&#9;"/>
                    <not_has_text text="contig_9&#9;"/>
                </assert_contents>
            </output>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <param name="tree" value="galaxy/other_tree.nwk" ftype="newick"/>
            <assert_stderr>
                <has_text text="no leaf is named &quot;draft&quot;"/>
            </assert_stderr>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Evolves genomes along a tree, and cuts one of them into contigs. Use it to try treecat with no data
of your own: run it as it is, then give the *contigs* and the collection of
*references* to **treecat**.

**Outputs**

Besides those two, the answer: the *finished genome* that the contigs were cut from, for
**treecat evaluate**; their *true order* as AGP; and the *tree*. If the contigs overlap, also their
*assembly graph*.

**A real genome**

A finished genome of your own is cut at random into contigs of 5 kb or more, which overlap by up to
200 bp or lie up to 3 kb apart. Scaffold them with its relatives, to see how well these references
would serve for a real draft.
    ]]></help>
    <expand macro="citations"/>
</tool>
