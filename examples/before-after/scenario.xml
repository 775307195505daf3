<?xml version="1.0" encoding="UTF-8"?>
<scenario xmlns="urn:assay:scenario:1">
  <project>Parcels</project>
  <description>Runs a pipeline before and after a rewrite, and compares every parcel.</description>
  <rtestCollection>
    <rtest id="rewrite" label="The rewrite changes nothing">
      <processCollection>
        <process label="Run the old pipeline" deletebefore="./result/*">
          <command program="node"><arg>./pipeline.mjs</arg><arg>before</arg></command>
        </process>
        <process label="Run the new pipeline">
          <command program="node"><arg>./pipeline.mjs</arg><arg>after</arg></command>
        </process>
      </processCollection>
      <checkCollection>
        <check label="Every parcel is as it was">
          <source type="datafile" dataset="./result/after.geojson"/>
          <compare key="id" ignore="written">
            <source type="datafile" dataset="./result/before.geojson"/>
            <field name="area" tolerance="0.01"/>
          </compare>
        </check>
      </checkCollection>
    </rtest>
  </rtestCollection>
</scenario>
