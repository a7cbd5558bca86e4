<macros>
    <!-- The command sorts each kind of result into a folder, under the names of the drafts. -->
    <xml name="per_draft" tokens="name,file,format,label">
        <collection name="@NAME@" type="list" label="${tool.name} on ${on_string}: @LABEL@">
            <discover_datasets pattern="__designation__" directory="sorted/@FILE@" format="@FORMAT@"/>
            <yield/>
        </collection>
    </xml>
</macros>
