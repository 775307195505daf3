<?xml version="1.0" encoding="UTF-8"?>
<scenario xmlns="urn:assay:scenario:1">
  <project>Orders</project>
  <description>Judges every record of each file of orders that is delivered.</description>
  <variableCollection>
    <!-- For a run that no delivery started. -->
    <variable name="delivery" value="./sample/orders.csv"/>
  </variableCollection>
  <triggerCollection>
    <delivery key="orders/*.csv"/>
  </triggerCollection>
  <sourceCollection>
    <source id="customers" type="datafile" dataset="./customers.csv"/>
    <source id="payments" type="datafile" dataset="./payments.csv"/>
  </sourceCollection>
  <rtestCollection>
    <rtest id="orders" label="The delivered orders">
      <checkCollection>
        <check label="Every order is sound">
          <source type="datafile" format="CSV" dataset="${delivery}"/>
          <ruleCollection stopafter="1000">
            <rule id="oneEach"><unique fields="id"/></rule>
            <rule id="dated"><test field="placed" comparator="date" expectedvalue="YYYY-MM-DD"/></rule>
            <rule id="knownStatus"><test field="status" comparator="in list" expectedvalue="(OPEN,PAID)"/></rule>
            <rule id="knownCustomer"><exists source="customers"><link field="customer" to="id"/></exists></rule>
            <rule id="paidInFull">
              <when field="status" comparator="eq" expectedvalue="PAID"/>
              <test field="total" comparator="eq">
                <aggregate function="sum" source="payments" field="amount"><link field="id" to="order_id"/></aggregate>
              </test>
            </rule>
          </ruleCollection>
        </check>
      </checkCollection>
    </rtest>
  </rtestCollection>
</scenario>
