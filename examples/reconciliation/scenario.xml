<?xml version="1.0" encoding="UTF-8"?>
<scenario xmlns="urn:assay:scenario:1">
  <project>Ledger</project>
  <description>Reconciles an EBCDIC account file with the journal that was posted to it.</description>
  <variableCollection>
    <variable name="posting" value="sound"/>
    <variable name="types" value="POSTING when IS-POSTING, TRAILER when IS-TRAILER"/>
  </variableCollection>
  <sourceCollection>
    <source id="accounts" type="datafile" format="COBOL" dataset="./result/accounts.dat" copybook="account.cpy"
            encoding="IBM037" recfm="F"/>
    <source id="postings" type="datafile" format="COBOL" dataset="./result/journal.dat" copybook="journal.cpy"
            encoding="IBM037" recfm="V" recordtypes="${types}" layer="POSTING"/>
  </sourceCollection>
  <rtestCollection>
    <rtest id="posting" label="The accounts agree with the journal">
      <processCollection>
        <process label="Post the day" deletebefore="./result/*">
          <command program="node"><arg>./post.mjs</arg><arg>${posting}</arg></command>
        </process>
      </processCollection>
      <checkCollection>
        <check label="Each account moved by its postings">
          <source ref="accounts"/>
          <ruleCollection>
            <rule id="balanced">
              <test field="MOVEMENT" comparator="eq">
                <aggregate function="sum" source="postings" field="AMOUNT"><link field="ACCOUNT-ID"/></aggregate>
              </test>
            </rule>
            <rule id="counted">
              <test field="POSTINGS" comparator="eq">
                <aggregate function="count" source="postings"><link field="ACCOUNT-ID"/></aggregate>
              </test>
            </rule>
          </ruleCollection>
        </check>
        <check label="Each posting is made once, to an account">
          <source ref="postings"/>
          <ruleCollection>
            <rule id="once"><unique fields="POSTING-ID"/></rule>
            <rule id="known"><exists source="accounts"><link field="ACCOUNT-ID"/></exists></rule>
          </ruleCollection>
        </check>
        <check label="The trailer has the journal's totals">
          <source ref="postings" layer="TRAILER"/>
          <ruleCollection>
            <rule id="totals">
              <test field="TOTAL" comparator="eq"><aggregate function="sum" source="postings" field="AMOUNT"/></test>
              <test field="POSTINGS" comparator="eq"><aggregate function="count" source="postings"/></test>
            </rule>
          </ruleCollection>
        </check>
      </checkCollection>
    </rtest>
  </rtestCollection>
</scenario>
