<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
 <id>https://host.example/sboms/feed.xml</id>
 <title>Lantern SBOMs</title>
 <updated>2026-05-28T20:26:40Z</updated>
 <author>
  <name>Lantern SBOMs</name>
 </author>
 <link rel="self" href="https://host.example/sboms/feed.xml"></link>
 <link rel="alternate" href="https://host.example/sboms/"></link>
 <entry>
  <id>urn:sha256:984c86f607325f63a92bc8f6892c8ba84a92c44fb12630733ae170443ad195d1</id>
  <title>wick 2.1.0</title>
  <updated>2026-05-28T20:26:40Z</updated>
  <link rel="alternate" href="https://host.example/sboms/sboms/part.json.html"></link>
  <link rel="enclosure" href="https://host.example/sboms/data/sbom/cyclonedx/part.json"></link>
  <summary>Packages listed: 2.</summary>
 </entry>
 <entry>
  <id>urn:sha256:37ff292745c7c1cad9110e23c4ebd1e3a51ab3d8c5c62f2008255086b36de2cc</id>
  <title>lantern-1.0</title>
  <updated>2026-03-04T04:53:20Z</updated>
  <link rel="alternate" href="https://host.example/sboms/sboms/lantern-1.0.spdx.json.html"></link>
  <link rel="enclosure" href="https://host.example/sboms/data/sbom/spdx/lantern-1.0.spdx.json"></link>
  <summary>Packages listed: 2.</summary>
 </entry>
</feed>