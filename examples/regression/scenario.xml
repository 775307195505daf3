<?xml version="1.0" encoding="UTF-8"?>
<scenario xmlns="http://www.veremes.com/rtest">
  <project>Countries</project>
  <description>Three checks of ../countries, after a faulty change to the pipeline.</description>
  <rtestCollection>
    <rtest id="export" label="Export the countries">
      <processCollection>
        <process label="Run the pipeline" deletebefore="./result/*" copylogto="./result/pipeline.log">
          <command program="node"><arg>./pipeline.mjs</arg></command>
        </process>
      </processCollection>
      <checkCollection>
        <check label="Every country is present">
          <source type="datafile" format="SHAPEFILE" dataset="./result/countries.shp" request="featuresCount()"/>
          <condition comparator="eq" expectedvalue="61"/>
        </check>
        <check label="Angola keeps its exclave, and South Africa its hole">
          <source type="datafile" format="SHAPEFILE" dataset="./result/countries.shp"
                  request="featuresCountByFtAndGeometry()"/>
          <condition comparator="eq"
                     expectedvalue="countries.fme_aggregate:1|countries.fme_donut:1|countries.fme_polygon:59"/>
        </check>
        <check label="The middle of Lesotho is in no other country">
          <source type="database" format="SPATIALITE" dataset="./result/countries.sqlite"
                  dbrequest="SELECT group_concat(name, ' and ') AS observedvalue FROM countries
                             WHERE ST_Contains(geometry, MakePoint(28.2, -29.6, 4326))"/>
          <condition comparator="eq" expectedvalue="Lesotho"/>
        </check>
      </checkCollection>
    </rtest>
  </rtestCollection>
</scenario>
