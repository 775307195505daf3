<?xml version="1.0" encoding="UTF-8"?>
<!-- Needs GnuCOBOL. Set the variable "source" to faulty/interest.cbl for a program that does not round. -->
<scenario xmlns="urn:assay:scenario:1">
  <project>Interest</project>
  <variableCollection>
    <variable name="source" value="interest.cbl"/>
  </variableCollection>
  <rtestCollection>
    <rtest id="twoMonths" label="Interest compounds over two months, as the rate changes">
      <stubCollection>
        <stub program="RATES">
          <area copybook="copybooks/RATEREQ.cpy" replacing="==:P:== BY ==LOOKUP=="/>
          <answer><set field="LOOKUP-RATE" value="4.25"/></answer>
          <answer><set field="LOOKUP-RATE" value="4.5"/></answer>
        </stub>
      </stubCollection>
      <processCollection>
        <process id="january">
          <component program="INTEREST" source="${source}" copypath="copybooks">
            <set field="PRODUCT" value="SAVE"/>
            <set field="BALANCE" value="1000.00"/>
            <set field="DAYS" value="31"/>
            <assert field="INTEREST-DUE" comparator="eq" expectedvalue="3.61"
                    label="3.6096 rounds to 3.61" message="Interest must be rounded to the nearest cent"/>
            <assert field="PRODUCT" comparator="same"/>
            <assert stub="RATES" comparator="eq" expectedvalue="1" label="The rate is looked up once"/>
            <assert stub="RATES" call="1" field="LOOKUP-PRODUCT" comparator="eq" expectedvalue="SAVE"/>
          </component>
        </process>
        <process id="february">
          <component program="INTEREST" source="${source}" copypath="copybooks">
            <set field="ACCOUNT" from="january"/>
            <set field="DAYS" value="28"/>
            <assert field="BALANCE" comparator="eq" expectedvalue="1007.07"/>
            <assert field="BALANCE" comparator="gt" expectedexpression="processes.january.out.BALANCE"/>
          </component>
        </process>
      </processCollection>
    </rtest>
    <rtest id="unknownProduct" label="A product without a rate earns nothing">
      <stubCollection>
        <stub program="RATES">
          <area name="WS-RATE-REQUEST"/>
          <answer returncode="4"/>
        </stub>
      </stubCollection>
      <processCollection>
        <process>
          <component program="INTEREST" source="${source}" copypath="copybooks" returncode="8">
            <set field="BALANCE" value="1000.00"/>
            <set field="DAYS" value="31"/>
            <assert field="BALANCE" comparator="same"/>
            <assert field="OUTCOME" comparator="eq" expectedvalue="NO RATE"/>
          </component>
        </process>
      </processCollection>
    </rtest>
  </rtestCollection>
</scenario>
