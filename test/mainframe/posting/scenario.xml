<scenario xmlns="http://www.veremes.com/rtest">
  <sourceCollection>
    <source id="trans" type="datafile" format="COBOL" connection="zos" dataset="BANK.TRANS" copybook="TRANS.cpy"/>
  </sourceCollection>
  <rtestCollection>
    <rtest id="posting">
      <processCollection>
        <process id="post" timeout="600">
          <job connection="zos" jcl="./post.jcl">
            <upload file="./accounts.dat" dataset="BANK.ACCOUNTS" records="F" allocate="true" lrecl="40"/>
            <upload file="./trans.txt" dataset="BANK.TRANS" allocate="true" recfm="FB" lrecl="40"/>
            <step name="POST" cc="0"/>
          </job>
          <parameterCollection>
            <parameter name="HLQ" value="BANK"/>
            <parameter name="DAY" value="2026-02-02"/>
          </parameterCollection>
        </process>
      </processCollection>
      <checkCollection>
        <check>
          <source type="datafile" format="COBOL" connection="zos" dataset="BANK.POSTED" copybook="ACCOUNT.cpy"/>
          <ruleCollection>
            <rule id="movementIsTheSum">
              <test field="ACCT-MOVEMENT" comparator="eq">
                <aggregate function="sum" source="trans" field="TRAN-AMOUNT">
                  <link field="ACCT-ID" to="TRAN-ACCOUNT"/>
                </aggregate>
              </test>
            </rule>
            <rule id="everyPostingCounts">
              <test field="ACCT-POSTINGS" comparator="eq">
                <aggregate function="count" source="trans"><link field="ACCT-ID" to="TRAN-ACCOUNT"/></aggregate>
              </test>
            </rule>
          </ruleCollection>
        </check>
        <check>
          <source type="logfile" process="post" step="POST" dd="JOURNAL"/>
          <compareReport baseline="journal.txt" carriagecontrol="asa">
            <exclude column="20" length="10" when="POSTING JOURNAL"/>
          </compareReport>
        </check>
      </checkCollection>
    </rtest>
  </rtestCollection>
</scenario>
