<?xml version="1.0" encoding="UTF-8"?>
<bom xmlns="http://cyclonedx.org/schema/bom/1.6" serialNumber="urn:uuid:0b6f7a3e-5c1d-4e2f-9a8b-7c6d5e4f3a2b" version="1">
  <metadata>
    <timestamp>2026-03-01T09:30:00Z</timestamp>
    <tools><components><component type="application"><name>brew</name><version>2.1</version></component></components></tools>
    <authors><author><name>Café Works</name></author></authors>
    <component bom-ref="kettle" type="application">
      <supplier><name>Café Works</name></supplier>
      <name>kettle</name>
      <version>1.10</version>
      <hashes><hash alg="SHA-256">AB12</hash></hashes>
      <licenses><expression acknowledgement="concluded">MIT OR ISC</expression></licenses>
      <purl>pkg:npm/kettle@1.10</purl>
      <pedigree><ancestors><component bom-ref="pot" type="library"><name>pot</name></component></ancestors></pedigree>
      <properties><property name="colour">copper</property></properties>
      <evidence><identity><field>cpe</field><concludedValue>cpe:/a:cafe:kettle:1.10</concludedValue></identity></evidence>
    </component>
  </metadata>
  <components>
    <component bom-ref="spout" type="library">
      <name>spout</name>
      <licenses><license><id>MIT</id></license><license><name>Spout Terms</name></license></licenses>
      <components><component bom-ref="valve" type="library"><name>valve</name></component></components>
    </component>
    <component bom-ref="timer" type="library"><name>timer</name><scope>excluded</scope></component>
  </components>
  <dependencies>
    <dependency ref="kettle"><dependency ref="spout"/></dependency>
    <dependency ref="spout"><dependency ref="urn:cdx:11111111-2222-4333-8444-555555555555/2#pkg:npm/cork@1?a=b"/></dependency>
  </dependencies>
  <compositions><composition><aggregate>incomplete</aggregate><dependencies><dependency ref="kettle"/></dependencies></composition></compositions>
  <vulnerabilities>
    <vulnerability>
      <id>EXAMPLE-1</id>
      <analysis><state>not_affected</state><responses><response>will_not_fix</response></responses></analysis>
      <affects><target><ref>valve</ref></target></affects>
    </vulnerability>
  </vulnerabilities>
  <formulation><formula><components><component bom-ref="lathe" type="application"><name>lathe</name></component></components></formula></formulation>
</bom>
