<macros>
    <!-- The yield takes the options of pga, which belong to the ordering and not to the scoring. -->
    <xml name="method">
        <conditional name="algorithm">
            <param argument="--method" type="select" label="Method" help="Keep consensus, unless you want to repeat or compare with a published method.">
                <option value="consensus" selected="true">consensus: all references, with a probability for each join</option>
                <option value="treecat">treecat: Husemann and Stoye 2010</option>
                <option value="sis">sis: inversion signatures, Dias et al. 2012</option>
                <option value="oslay">oslay: optimal syntenic layout, Richter et al. 2007</option>
                <option value="pga">pga: genetic algorithm, Zhao et al. 2008</option>
            </param>
            <when value="consensus"/>
            <when value="treecat">
                <param argument="--treecat-indel-sd" type="integer" min="1" value="10000" label="Spread of insertions and deletions (bp)" help="At a tree distance of 1; the paper's sigma 1."/>
                <param argument="--treecat-lost-mean" type="integer" min="0" value="2000" label="Mean size of a lost fragment (bp)" help="The paper's mu."/>
                <param argument="--treecat-lost-sd" type="integer" min="1" value="1000" label="Spread of that size (bp)" help="The paper's sigma 2."/>
                <param argument="--treecat-lost-weight" type="float" min="0" max="1" value="0.1" label="Weight of lost fragments in the score" help="The paper's phi."/>
            </when>
            <when value="sis"/>
            <when value="oslay">
                <param argument="--oslay-match-gap" type="integer" min="0" value="10000" label="Largest gap within a summarised match (bp)" help="Matches this near each other on a diagonal count as one."/>
                <param argument="--oslay-end-distance" type="integer" min="0" value="10000" label="Largest distance to a contig end (bp)" help="A match this near an end sets a connector."/>
                <param argument="--oslay-height-difference" type="integer" min="0" value="10000" label="Largest height difference (bp)" help="Connectors this near each other in the reference can be joined."/>
                <param argument="--oslay-min-match" type="integer" min="0" value="0" label="Shortest summarised match (bp)"/>
                <param argument="--oslay-trim-ends" type="boolean" truevalue="--oslay-trim-ends" falsevalue="" checked="false" label="Ignore unmatched contig ends"/>
                <param argument="--oslay-keep-repeats" type="boolean" truevalue="--oslay-keep-repeats" falsevalue="" checked="false" label="Let repeats set connectors too"/>
                <param name="lay_out_reference" type="boolean" checked="false" label="Lay out the reference too" help="For a reference that is itself a draft: an AGP of its contigs."/>
                <param name="list_positions" type="boolean" checked="false" label="List each contig's position in the reference"/>
            </when>
            <when value="pga">
                <yield/>
            </when>
        </conditional>
        <param argument="--min-contig-length" type="integer" min="1" optional="true" label="Shortest contig to order (bp)" help="Leave it empty to let the method choose. The consensus method still fits shorter contigs into gaps."/>
    </xml>
    <token name="@METHOD@"><![CDATA[
#set $chosen = $settings.algorithm
--method $chosen.method
#if $chosen.method == 'treecat'
    --treecat-indel-sd $chosen.treecat_indel_sd
    --treecat-lost-mean $chosen.treecat_lost_mean
    --treecat-lost-sd $chosen.treecat_lost_sd
    --treecat-lost-weight $chosen.treecat_lost_weight
#elif $chosen.method == 'oslay'
    --oslay-match-gap $chosen.oslay_match_gap
    --oslay-end-distance $chosen.oslay_end_distance
    --oslay-height-difference $chosen.oslay_height_difference
    --oslay-min-match $chosen.oslay_min_match
    $chosen.oslay_trim_ends
    $chosen.oslay_keep_repeats
#end if
#if str($settings.min_contig_length)
    --min-contig-length $settings.min_contig_length
#end if
    ]]></token>

    <xml name="reference_agp">
        <data name="reference_agp" format="agp" from_work_dir="out/reference.agp" label="${tool.name} on ${on_string}: reference layout (AGP)">
            <filter>settings['algorithm']['method'] == 'oslay' and settings['algorithm']['lay_out_reference']</filter>
        </data>
        <data name="positions" format="tabular" from_work_dir="out/positions.tsv" label="${tool.name} on ${on_string}: positions in the reference">
            <filter>settings['algorithm']['method'] == 'oslay' and settings['algorithm']['list_positions']</filter>
            <expand macro="columns" names="contig,reference,reference_sequence,start,end,strand,contig_start,contig_end"/>
        </data>
    </xml>

    <xml name="pga">
        <param argument="--pga-iterations" type="integer" min="1" value="5000" label="Generations of the genetic algorithm"/>
        <param argument="--pga-population" type="integer" min="2" max="10000" value="60" label="Orders in its population"/>
        <param argument="--pga-beta" type="float" min="0" max="50" value="3.0" label="Importance of nearness against the pheromone trail"/>
        <param argument="--pga-q0" type="float" min="0" max="1" value="0.8" label="Chance of taking the best next contig" help="Otherwise one is drawn at random."/>
        <param argument="--pga-rho" type="float" min="0" max="0.999" value="0.8" label="Persistence of the trail"/>
        <param argument="--pga-seed" type="integer" min="0" value="1" label="Random seed" help="The same seed gives the same order."/>
        <param argument="--pga-runs" type="integer" min="1" max="100" value="1" label="Runs" help="Each takes the next seed. The table of candidate joins says how often each join recurs."/>
    </xml>
    <!-- The command sets $chosen to the group that holds these parameters. -->
    <token name="@PGA@"><![CDATA[
--pga-iterations $chosen.pga_iterations
--pga-population $chosen.pga_population
--pga-beta $chosen.pga_beta
--pga-q0 $chosen.pga_q0
--pga-rho $chosen.pga_rho
--pga-seed $chosen.pga_seed
--pga-runs $chosen.pga_runs
    ]]></token>

    <token name="@METHOD_HELP@"><![CDATA[
**Methods**

- *consensus* hears all references, lets near relatives count more, and gives each join a probability.
- *treecat* sums a score over all references, weighted by the tree, and finds the best tour.
- *sis* uses the nearest reference, and sees through inversions.
- *oslay* uses the nearest reference, which may itself be a draft.
- *pga* searches for an order over several references with a genetic algorithm.

The last four follow their papers, which are cited below. They give no probabilities.
    ]]></token>
    <xml name="method_citations">
        <expand macro="citations">
            <citation type="doi">10.1186/1471-2105-13-96</citation>
            <citation type="doi">10.1093/bioinformatics/btm153</citation>
            <citation type="doi">10.1093/nar/gkn168</citation>
        </expand>
    </xml>
</macros>
