<macros>
    <token name="@TOOL_VERSION@">1.1.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">25.0</token>

    <xml name="setup">
        <edam_topics>
            <edam_topic>topic_0196</edam_topic>
            <edam_topic>topic_3301</edam_topic>
        </edam_topics>
        <edam_operations>
            <edam_operation>operation_3216</edam_operation>
        </edam_operations>
        <!-- treecat itself ships beside the wrappers; these are the libraries that it imports. -->
        <requirements>
            <requirement type="package" version="3.11">python</requirement>
            <requirement type="package" version="1.88">biopython</requirement>
            <requirement type="package" version="1.15.1">highspy</requirement>
            <requirement type="package" version="3.1.6">jinja2</requirement>
            <requirement type="package" version="3.11.2">matplotlib-base</requirement>
            <requirement type="package" version="3.6.1">networkx</requirement>
            <requirement type="package" version="2.4.6">numpy</requirement>
            <requirement type="package" version="1.8.0">python-isal</requirement>
            <requirement type="package" version="6.0.3">pyyaml</requirement>
            <requirement type="package" version="4.70.1">tqdm</requirement>
            <yield/>
        </requirements>
        <required_files>
            <!-- In the Tool Shed archive, the program's two folders lie beside the wrappers. -->
            <include path="[^/]+\.(py|xml)$|tools/|treecat_lib/" type="regex"/>
        </required_files>
        <version_command><![CDATA[python '$__tool_directory__/launch.py' --version]]></version_command>
    </xml>
    <!-- These are on Bioconda, and the others on conda-forge. -->
    <xml name="edlib">
        <requirement type="package" version="1.3.9.post1">python-edlib</requirement>
    </xml>
    <xml name="read_libraries">
        <expand macro="edlib"/>
        <requirement type="package" version="1.2.3">dnaio</requirement>
        <requirement type="package" version="0.23.3">pysam</requirement>
        <requirement type="package" version="0.3.1">pyspoa</requirement>
    </xml>

    <!-- Every command begins with @LINK_INPUTS@, and then finds a dataset as inputs/PARAMETER/*/*. -->
    <token name="@LINK_INPUTS@"><![CDATA[python '$__tool_directory__/link_inputs.py' '$form' '$names']]></token>
    <token name="@TREECAT@"><![CDATA[python '$__tool_directory__/launch.py']]></token>
    <xml name="form_as_json" token_labelled="[]">
        <configfiles>
            <inputs name="form" data_style="staging_path_and_source_path"/>
            <!-- In that file, Galaxy has replaced quotes and non-ASCII letters in the names of datasets
                 (not of collection elements). These are the real names of those that become labels. -->
            <configfile name="names"><![CDATA[#import json
#set $real = {}
#for $dataset in @LABELLED@
    #if str($dataset.element_identifier) == str($dataset.name)
        #silent $real.update({str($dataset): $dataset.unsanitized.name})
    #end if
#end for
$json.dumps($real)
]]></configfile>
            <yield/>
        </configfiles>
    </xml>

    <token name="@GENOME_FORMATS@">fasta,fasta.gz,fasta.bz2,genbank,genbank.gz,embl,embl.gz</token>
    <!-- Galaxy often takes an uploaded GenBank or EMBL file for txt, or a packed one for gz.
         Every table is a txt too, so this is only for fields in which Galaxy preselects nothing. -->
    <token name="@ANY_GENOME_FORMAT@">@GENOME_FORMATS@,gff3,gff3.gz,fastg,txt,gz</token>
    <token name="@READ_FORMATS@">fastqsanger,fastqsanger.gz,fastq,fastq.gz,fasta,fasta.gz,unsorted.bam</token>
    <!-- After a run, a form offers the run's scaffolds first. Workflows choose for themselves. -->
    <xml name="not_scaffolds">
        <validator type="expression" message="These are treecat's scaffolds. Choose the contigs that you gave to treecat. (If you do mean this dataset, rename it first.)">not (value.name.startswith('treecat on ') and value.visible and value.creating_job and not value.creating_job.workflow_invocation_step)</validator>
    </xml>
    <xml name="contigs">
        <param argument="--contigs" type="data" format="@GENOME_FORMATS@" label="Contigs" help="The draft genome, as your assembler wrote it: not the scaffolds of an earlier run. If your GenBank or EMBL file is not offered, set its datatype with the pencil icon.">
            <expand macro="not_scaffolds"/>
        </param>
    </xml>
    <!-- Optional, so that Galaxy does not preselect the newest dataset. -->
    <xml name="references">
        <param argument="--references" type="data" format="@ANY_GENOME_FORMAT@,zip" multiple="true" optional="true" label="Reference genomes" help="Related genomes, finished or draft: several datasets, a list collection, or a zip file from NCBI Datasets. Their names appear in the results."/>
        <param name="nested_references" type="data_collection" collection_type="list:list" format="@GENOME_FORMATS@" optional="true" label="Reference genomes from the NCBI Datasets tool" help="Choose its nested collection here, where it counts as one set. In the field above, it would start a job for each genome."/>
    </xml>
    <token name="@GIVEN_REFERENCES@">[dataset for dataset in $references if dataset]</token>
    <token name="@REFERENCES@"><![CDATA[--references inputs/references/*/* --threads "\${GALAXY_SLOTS:-1}"]]></token>

    <xml name="matches">
        <conditional name="source">
            <param name="aligner" type="select" label="The matches were made by">
                <option value="treecat" selected="true">treecat match</option>
                <option value="other">minimap2, MUMmer or BLAST</option>
            </param>
            <when value="treecat">
                <param argument="--matches" type="data" format="paf,paf.gz" multiple="true" label="Matches" help="From treecat match. If there are none to choose, run treecat again, and tick them under Further results."/>
            </when>
            <when value="other">
                <repeat name="pairs" title="Reference" min="1" default="1">
                    <param name="alignments" type="data" format="paf,paf.gz,tabular,txt" label="Alignments of the contigs to it" help="PAF, a MUMmer delta or show-coords file, or BLAST tabular with its 12 standard columns."/>
                    <param name="reference" type="data" format="@GENOME_FORMATS@" label="Reference genome" help="It gives the name, and the lengths and circularity that aligners leave out."/>
                </repeat>
            </when>
        </conditional>
    </xml>
    <token name="@MATCHES@"><![CDATA[
#if $source.aligner == 'treecat'
    --matches inputs/matches/*/*
#else
    --matches inputs/alignments/*/* --references inputs/reference/*/*
#end if
    ]]></token>
    <token name="@ALIGNED@">([pair['reference'] for pair in $source.pairs] if $source.aligner == 'other' else [])</token>
    <xml name="agp" token_optional="false">
        <param argument="--agp" type="data" format="agp,tabular" optional="@OPTIONAL@" label="Scaffolds (AGP)" help="From treecat or treecat order. You may have edited it.">
            <!-- Galaxy offers the newest table, or FASTA that it could make one of. -->
            <validator type="expression" message="This is no AGP. Choose the dataset whose name ends in: scaffolds (AGP).">value.ext == 'agp' or not (value.ext.startswith('fasta') or {'contig', 'contig_a', 'measure', 'kind', 'draft'} &amp; set(value.metadata.column_names or ()))</validator>
        </param>
    </xml>
    <xml name="fills">
        <param argument="--fills" type="data" format="fasta,fasta.gz" optional="true" label="Gap fills" help="Needed only if the gaps were filled."/>
    </xml>
    <token name="@FILLS@"><![CDATA[
#if $fills
    --fills inputs/fills/*/*
#end if
    ]]></token>
    <xml name="graph" token_optional="false">
        <param argument="--graph" type="data" format="xml" optional="@OPTIONAL@" label="Contig adjacency graph" help="From treecat graph. If there is none to choose, run treecat again, and tick it under Further results."/>
    </xml>

    <!-- Galaxy does not recognise an uploaded Newick file, nor GFA 1.2, so both may arrive as txt. -->
    <xml name="tree" tokens="help">
        <param argument="--tree" type="data" format="newick,nhx,nex,nexus,txt" optional="true" label="Phylogenetic tree (Newick or NEXUS)" help="@HELP@"/>
    </xml>
    <xml name="reads">
        <param argument="--reads" type="data" format="@READ_FORMATS@" multiple="true" optional="true" label="Long reads" help="Nanopore or PacBio reads of this isolate. Even 1-fold to 3-fold coverage settles most joins. With reads, references are optional."/>
    </xml>
    <token name="@READS@"><![CDATA[
#if any($reads)
    --reads inputs/reads/*/*
#end if
    ]]></token>
    <xml name="knowledge">
        <section name="knowledge" title="Assembly graph and what else you know (optional)">
            <param argument="--assembly-graph" type="data" format="gfa1,gfa1.gz,fastg,txt" optional="true" label="Assembly graph" help="GFA or FASTG, from SPAdes, Shovill, Unicycler or Flye. It tells which contigs can follow each other. For the consensus method only."/>
            <param argument="--fill-gaps" type="boolean" truevalue="--fill-gaps" falsevalue="" checked="false" label="Fill gaps" help="Where a join is sure, bases from the assembly graph or the long reads take the place of its Ns."/>
            <yield/>
            <param argument="--edits" type="data" format="yaml,txt" optional="true" label="Your decisions (YAML)" help="Joins to force or forbid, and contigs to exclude. The help below has an example."/>
            <param argument="--links" type="data" format="tabular,tsv,txt" optional="true" label="Mate-pair or fosmid links" help="A table of linked contig ends. The help below has an example."/>
        </section>
    </xml>
    <token name="@KNOWLEDGE@"><![CDATA[
#if $knowledge.assembly_graph
    --assembly-graph inputs/assembly_graph/*/*
#end if
$knowledge.fill_gaps
#if $knowledge.edits
    --edits inputs/edits/*/*
#end if
#if $knowledge.links
    --links inputs/links/*/*
#end if
    ]]></token>

    <xml name="ordering">
        <param argument="--min-probability" type="float" min="0" max="1" value="0.5" label="Least probability of a join" help="Less likely joins stay out of the scaffolds. Raise it to 0.9 for fewer, surer joins. Only the consensus method gives probabilities."/>
        <param argument="--time-limit" type="float" min="1" value="60.0" label="Seconds to search for the best order" help="After this, the best order so far is taken."/>
    </xml>
    <token name="@ORDERING@">--min-probability $settings.min_probability --time-limit $settings.time_limit</token>
    <xml name="prefix">
        <param argument="--prefix" type="text" optional="true" label="Name of the isolate" help="It begins the name of every sequence, as in iso7_scaffold_1.">
            <validator type="regex" message="Use up to 30 letters, digits, dots, dashes and underscores, and begin with a letter or digit.">^([A-Za-z0-9][A-Za-z0-9_.-]{0,29})?$</validator>
        </param>
    </xml>
    <token name="@PREFIX@"><![CDATA[
#if $prefix
    --prefix '$prefix'
#end if
    ]]></token>
    <xml name="like" tokens="label,help">
        <param argument="--like" type="text" optional="true" label="@LABEL@" help="Its name, less an ending such as .fasta. @HELP@">
            <!-- It reaches treecat through a file, so any character is safe. -->
            <sanitizer sanitize="false"/>
            <validator type="length" max="250"/>
        </param>
    </xml>
    <xml name="reference_to_keep">
        <expand macro="like" label="Reference to keep in any case" help="Of very many references, treecat uses only those that add something."/>
    </xml>
    <token name="@LIKE@"><![CDATA[
#if $like
    --like="\$(cat '$like_file')"
#end if
    ]]></token>
    <xml name="pseudomolecules">
        <conditional name="shape">
            <param name="pseudomolecules" type="select" label="Also make pseudomolecules" help="One sequence for each chromosome and plasmid, ordered, turned and started like a reference. The joins that this adds are guesses: good for comparing genomes, but not for submission.">
                <option value="no" selected="true">No</option>
                <option value="yes">Yes</option>
            </param>
            <when value="no"/>
            <when value="yes">
                <expand macro="like" label="Reference to follow" help="If empty, the nearest finished one."/>
            </when>
        </conditional>
    </xml>
    <xml name="like_file">
        <configfile name="like_file">#if $shape.pseudomolecules == 'yes' and $shape.like then $shape.like else ''#</configfile>
    </xml>
    <token name="@PSEUDOMOLECULES@"><![CDATA[
#if $shape.pseudomolecules == 'yes'
    --pseudomolecules
    #if $shape.like
        --like="\$(cat '$like_file')"
    #end if
#end if
    ]]></token>

    <xml name="columns" tokens="names">
        <actions>
            <action name="column_names" type="metadata" default="@NAMES@"/>
        </actions>
    </xml>
    <token name="@JOIN_COLUMNS@">contig_a,end_a,contig_b,end_b,probability,weight,scaffold,gap,gap_kind,gap_basis,references_for,references_against,other_evidence,alternative,alternative_probability,doubtful,reads_for,reads_against</token>
    <token name="@CONTIG_COLUMNS@">contig,status,reason,length,scaffold,start,end,strand,repeat,replicon,artefact</token>
    <token name="@CANDIDATE_COLUMNS@">contig_a,end_a,rank,contig_b,end_b,chosen,probability,weight,references_for,recurrence</token>
    <xml name="scaffold_outputs">
        <data name="joins" format="tabular" from_work_dir="out/joins.tsv" label="${tool.name} on ${on_string}: joins">
            <expand macro="columns" names="@JOIN_COLUMNS@"/>
        </data>
        <data name="contig_table" format="tabular" from_work_dir="out/contigs.tsv" label="${tool.name} on ${on_string}: contig table">
            <expand macro="columns" names="@CONTIG_COLUMNS@"/>
        </data>
        <yield/>
        <!-- Last, since the next form offers the newest dataset that could be a table as the AGP. -->
        <data name="agp" format="agp" from_work_dir="out/scaffolds.agp" label="${tool.name} on ${on_string}: scaffolds (AGP)"/>
    </xml>

    <xml name="three_references">
        <param name="references" value="references/reference_1.fasta,references/reference_2.fasta,references/reference_3.fasta" ftype="fasta"/>
    </xml>
    <!-- True neighbours in test-data/truth.agp, which every reference has side by side too. -->
    <xml name="has_true_join">
        <has_text_matching expression="\t(contig_4\t\d+\t\d+\t\+\n.*\n.*\tcontig_9|contig_9\t\d+\t\d+\t\+\n.*\n.*\tcontig_4)\t\d+\t\d+\t-\n"/>
    </xml>

    <token name="@ENDS_HELP@"><![CDATA[
A contig has two ends: ``L`` is its first base, as it stands in your file, and ``R`` its last.
``contig_4:R`` to ``contig_9:R`` means that contig 9 follows contig 4, reversed.
    ]]></token>
    <token name="@TABLES_HELP@"><![CDATA[
- *Scaffolds (AGP)*: the order and orientation of the contigs, with a row for each contig and gap.
  Contigs that could not be placed stand alone at the end, so none is lost.
- *Joins*: a row for each join, with its gap, the references for and against it, and its best
  alternative. *probability* is the chance that the two ends face each other in the real genome, with
  at most 10 kb between them. Check the joins below 0.9.
- *Contig table*: where each contig went, or why it was not placed.
    ]]></token>
    <token name="@REPORT_HELP@"><![CDATA[
Galaxy displays the PDF report. The interactive one adds tables to sort and filter, but Galaxy shows
it as source text unless your admin allows it: download it, and open it in your browser.

*Suspect places* are contigs that seem to be chimeric, and long regions that no
reference has. **treecat export** can cut the chimeras.
    ]]></token>
    <token name="@NAMES_HELP@"><![CDATA[
A reference is called by the name of its dataset, or its name in the collection, less an ending
such as ``.fasta``. To change it, rename the dataset. If two share a name, each gets a number in front.
    ]]></token>
    <token name="@STEP_HELP@"><![CDATA[
This is one step of the chain match, tree, score, graph, order, export.
**treecat** does them all at once, and is the place to start.
    ]]></token>
    <token name="@KNOWLEDGE_HELP@"><![CDATA[
**Your decisions** overrule the evidence. Write them in a text file such as this, and upload it::

    force:
      - contig_3:R to contig_7:L
      - {join: "contig_7:R to contig_2:R", gap: 350, evidence: pcr}
    forbid:
      - contig_3:L to contig_9:L
    exclude:
      - contig_12

**Links** from mate pairs or fosmids are a table. The columns *pairs* and *gap* may be left out::

    contig_a    end_a    contig_b    end_b    pairs    gap
    contig_1    L        contig_16   L        12       250
    ]]></token>

    <xml name="citations">
        <citations>
            <citation type="doi">10.1186/1748-7188-5-3</citation>
            <yield/>
        </citations>
    </xml>
</macros>
