package vex

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

const toolSerial = "11111111-2222-4333-8444-555555555555"

// Suite 1 and Tool 1 share lib 1.2.0, and Suite 2 has lib 2.0.0.
var sboms = []string{
	testkit.SPDX("one", "p cpe:/a:acme:suite:1 name=Suite version=1", "l pkg:npm/lib@1.2.0",
		"r pkg:rpm/acme/tls@3-1?arch=x86_64&epoch=1", "c cpe:/a:zed:zip:4 name=zip version=4"),
	testkit.SPDX("two", "p cpe:/a:acme:suite:2 name=Suite version=2", "l pkg:npm/lib@2.0.0"),
	`{"bomFormat": "CycloneDX", "specVersion": "1.6", "serialNumber": "urn:uuid:` + toolSerial + `", "version": 1,
	  "metadata": {"component": {"name": "Tool", "version": "1", "purl": "pkg:generic/Tool@1"}},
	  "components": [{"bom-ref": "lib", "name": "lib", "version": "1.2.0", "purl": "pkg:npm/lib@1.2.0"},
	{"name": "boot", "version": "7", "swid": {"tagId": "boot-tag"}}],
	  "vulnerabilities": [{"id": "SCAN-1", "affects": [{"ref": "lib"}]}]}`,
}

// openVEX is a statement of one day on a product, and any component of it.
func openVEX(day int, status, product, component string) string {
	subject := fmt.Sprintf(`{"@id": %q}`, product)
	if component != "" {
		subject = fmt.Sprintf(`{"@id": %q, "subcomponents": [{"@id": %q}]}`, product, component)
	}
	return fmt.Sprintf(`{"@context": "https://openvex.dev/ns/v0.2.0", "timestamp": "2026-03-%02dT00:00:00Z",
		"statements": [{"vulnerability": {"name": "V-1"}, "status": %q, "products": [%s]}]}`, day, status, subject)
}

func csaf(branch, component string) string {
	return `{"document": {"csaf_version": "2.0", "tracking": {"id": "A-1",
		"current_release_date": "2026-03-01T00:00:00Z"}},
		"product_tree": {"branches": [{"category": "vendor", "name": "Acme", "branches": [
			{"category": "product_name", "name": "Suite", "product": {"product_id": "P",
			"product_identification_helper": {"cpe": "cpe:/a:acme:suite"}}},
			{` + branch + `, "product": {"product_id": "C", "product_identification_helper": {"purl": "` + component +
		`"}}}]}],
			"relationships": [{"product_reference": "C", "relates_to_product_reference": "P",
			"full_product_name": {"product_id": "P:C"}}]},
		"vulnerabilities": [{"cve": "V-1", "product_status": {"known_affected": ["P:C"]}}]}`
}

func cycloneDX(ref string) string {
	return `{"bomFormat": "CycloneDX", "specVersion": "1.6", "vulnerabilities": [{"id": "V-1",
		"analysis": {"state": "resolved"}, "affects": [{"ref": "` + ref + `"}]}]}`
}

func TestMatching(t *testing.T) {
	const one, lib = "cpe:/a:acme:suite:1", "pkg:npm/lib@1.2.0"
	for name, c := range map[string]struct {
		statements []string
		want       string
	}{
		"a package, in every product": {[]string{openVEX(1, "affected", lib, "")},
			"Suite 1/lib affected; Tool 1/lib affected"},
		"a component, only in its product": {[]string{openVEX(1, "not_affected", one, lib)},
			"Suite 1/lib not_affected"},
		"a component that it lacks":  {[]string{openVEX(1, "affected", "cpe:/a:acme:suite:2", lib)}, "unmatched"},
		"a product that is not here": {[]string{openVEX(1, "affected", "pkg:generic/other@1", lib)}, "unmatched"},
		"no version, within a product": {[]string{openVEX(1, "affected", "cpe:/a:acme:suite:2", "pkg:npm/lib")},
			"Suite 2/lib affected"},
		"no version and no product": {[]string{openVEX(1, "affected", "pkg:npm/lib", "")},
			"Suite 1/lib affected; Suite 2/lib affected; Tool 1/lib affected"},
		"safe, with neither":     {[]string{openVEX(1, "fixed", "pkg:npm/lib", "")}, "unmatched"},
		"a whole product":        {[]string{openVEX(1, "fixed", one, "")}, "Suite 1/ fixed"},
		"a name is never enough": {[]string{openVEX(1, "affected", "lib", "")}, "unmatched"},
		"by CPE": {[]string{openVEX(1, "affected", "cpe:2.3:a:zed:zip:4:*:*:*:*:*:*:*", "")},
			"Suite 1/zip affected"},
		"by tag id": {[]string{openVEX(1, "affected", "swid:boot-tag", "")}, "Tool 1/boot affected"},
		"location does not count": {[]string{openVEX(1, "affected", "pkg:rpm/acme/tls@3-1?repository_id=x", "")},
			"Suite 1/tls affected"},
		"another epoch":        {[]string{openVEX(1, "affected", "pkg:rpm/acme/tls@3-1?epoch=2", "")}, "unmatched"},
		"another architecture": {[]string{openVEX(1, "affected", "pkg:rpm/acme/tls@3-1?arch=s390x", "")}, "unmatched"},
		"the newest wins": {[]string{openVEX(2, "fixed", one, lib), openVEX(1, "under_investigation", one, lib)},
			"Suite 1/lib fixed after under_investigation"},
		"a product's own word leaves the others": {[]string{openVEX(1, "affected", lib, ""),
			openVEX(2, "not_affected", one, lib)},
			"Suite 1/lib not_affected after affected; Tool 1/lib affected"},
		"a range": {[]string{csaf(`"category": "product_version_range", "name": "vers:npm/<2.0.0"`,
			"pkg:npm/lib")}, "Suite 1/lib affected"},
		"a branch's version": {[]string{csaf(`"category": "product_version", "name": "2.0.0"`, "pkg:npm/lib")},
			"Suite 2/lib affected"},
		"a BOM-Link":                {[]string{cycloneDX("urn:cdx:" + toolSerial + "/1#lib")}, "Tool 1/lib fixed"},
		"a BOM-Link to another one": {[]string{cycloneDX("urn:cdx:" + toolSerial + "/2#lib")}, "unmatched"},
	} {
		t.Run(name, func(t *testing.T) {
			linked := catalogtest.New(t, slices.Concat(sboms, c.statements)...)
			result := Apply(linked)
			if len(result.Vulnerabilities) != 1 {
				t.Fatalf("%d vulnerabilities; a scanner's finding must not be one", len(result.Vulnerabilities))
			}
			describe := func(standings []Standing) (lines []string) {
				for _, s := range standings {
					line := s.Release.Title() + "/"
					if s.InRelease {
						line += s.Item.Version.Package.Name
					}
					line += " " + s.Status
					for _, older := range s.History {
						line += " after " + older.Status
					}
					lines = append(lines, line)
				}
				slices.Sort(lines)
				return lines
			}
			var byRelease []Standing
			for _, r := range linked.Releases {
				byRelease = append(byRelease, result.In(r)...)
			}
			got := describe(result.Find("v-1").Standings)
			testkit.Equal(t, "the releases' view", describe(byRelease), got)
			if len(result.Find("v-1").Unmatched) > 0 {
				got = append(got, "unmatched")
			}
			testkit.Equal(t, "standings", strings.Join(got, "; "), c.want)
		})
	}
}

// TestOnlyWhatIsNamed gives a release's statuses after statements on a part of what it holds.
func TestOnlyWhatIsNamed(t *testing.T) {
	const head = `{"bomFormat": "CycloneDX", "specVersion": "1.6", "serialNumber": "urn:uuid:` + toolSerial +
		`", "version": 1, `
	bom := func(components ...string) string {
		return head + `"metadata": {"component": {"bom-ref": "root", "group": "b", "name": "app", "version": "1"}},
			"components": [{` + strings.Join(components, "}, {") + `}]}`
	}
	entry := func(ref, purl, hash string) string {
		return fmt.Sprintf(`"bom-ref": %q, "name": "lib", "purl": %q, "hashes": [{"alg": "SHA-256", "content": %q}]`,
			ref, purl, strings.Repeat(hash, 64))
	}
	linked := func(ref, versions string) string {
		return strings.Replace(cycloneDX("urn:cdx:"+toolSerial+"/1#"+ref), `"}]}]}`,
			`", "versions": [`+versions+`]}]}]}`, 1)
	}
	const lib = "pkg:npm/lib@1"
	one, twins := bom(entry("a", lib, "a")), bom(entry("a", lib, "a"), entry("b", lib, "b"))
	gems := bom(entry("a", "pkg:gem/lib@1?platform=java", "a"), entry("b", "pkg:gem/lib@1?platform=x86_64-linux", "b"))
	aliased := func(day int, id, status string) string {
		return strings.Replace(openVEX(day, status, lib, ""), `"V-1"`, `"`+id+`", "aliases": ["ADV-1"]`, 1)
	}
	for name, c := range map[string]struct {
		documents []string
		want      string
	}{
		"an entry for another version": {[]string{one, linked("a", `{"version": "2", "status": "unaffected"}`)}, ""},
		"ranges on either side": {[]string{
			one, linked("a",
				`{"range": "vers:npm/<1", "status": "affected"}, {"range": "vers:npm/>=1", "status": "unaffected"}`),
		}, "V-1:fixed"},
		"one of two entries": {[]string{twins, linked("a", "")}, ""},
		"both entries":       {[]string{twins, linked("a", ""), linked("b", "")}, "V-1:fixed"},
		"one of two hashes": {[]string{
			twins, openVEX(1, "affected", lib, ""),
			openVEX(2, "fixed", lib+"?checksum=sha256:"+strings.Repeat("b", 64), ""),
		}, "V-1:affected"},
		"one of two platforms": {[]string{
			gems, openVEX(1, "affected", "pkg:gem/lib@1", ""), openVEX(2, "fixed", "pkg:gem/lib@1?platform=java", ""),
		}, "V-1:affected"},
		"one of two versions": {[]string{
			bom(entry("a", lib, "a"), entry("b", "pkg:npm/lib@2", "b")), openVEX(1, "fixed", lib, ""),
		}, ""},
		"another distribution": {[]string{
			bom(entry("a", "pkg:deb/debian/lib@1?distro=debian-11.2", "a")),
			openVEX(1, "fixed", "pkg:deb/debian/lib@1?distro=bookworm", ""),
		}, ""},
		"its distribution": {[]string{
			bom(entry("a", "pkg:deb/debian/lib@1?distro=debian-12.2", "a")),
			openVEX(1, "fixed", "pkg:deb/debian/lib@1?distro=bookworm", ""),
		}, "V-1:fixed"},
		"another group's project": {[]string{
			one, strings.Replace(cycloneDX("root"), "{",
				`{"metadata": {"component": {"bom-ref": "root", "group": "a", "name": "app", "version": "1"}}, `, 1),
		}, ""},
		"two ids of one advisory": {[]string{one, aliased(1, "GHSA-2", "affected"), aliased(2, "GHSA-1", "fixed")},
			"GHSA-1:fixed GHSA-2:affected"},
	} {
		linked := catalogtest.New(t, c.documents...)
		testkit.Equal(t, name, fmt.Sprint(LeastSafe(Apply(linked).In(linked.Releases[0]))), "map["+c.want+"]")
	}
}

func TestStreamsAndBystanders(t *testing.T) {
	broker := testkit.SPDX("broker", "p cpe:/a:acme:broker:7.10 cpe:/a:acme:broker:7 name=Broker version=7.10.0",
		"l pkg:npm/lib@1", "o pkg:npm/other@1")
	named := func(name string) string {
		return `{"document": {"csaf_version": "2.0"}, "vulnerabilities": [{"cve": "V-1",
			"product_status": {"fixed": ["P"]}}], "product_tree":
			{"full_product_names": [{"product_id": "P", "name": "` + name +
			`", "product_identification_helper": {"cpe": "cpe:/a:acme:broker:7"}}]}}`
	}
	const stream = "cpe:/a:acme:broker:7.10"
	minor := strings.Replace(broker, `"cpe:/a:acme:broker:7"`, `"`+stream+`"`, 1)
	for name, c := range map[string]struct {
		documents []string
		want      string
	}{
		"a later release of the stream": {[]string{broker, named("Broker 7.11.2 async")}, ""},
		"this release of the stream":    {[]string{broker, named("Broker 7.10.0")}, "V-1:fixed"},
		"affected, in a major version": {[]string{minor, openVEX(1, "affected", "cpe:/a:acme:broker:7", "")},
			"V-1:affected"},
		"fixed, in a major version": {[]string{minor, openVEX(1, "fixed", "cpe:/a:acme:broker:7", "")}, ""},
		"a bystander, and a fix that it lacks": {[]string{
			broker, openVEX(1, "not_affected", stream, "pkg:npm/other@1"), openVEX(1, "fixed", stream, "pkg:npm/lib@2"),
		}, ""},
		"a fix that a later release has": {[]string{
			broker, testkit.SPDX("next", "p "+stream+" name=Broker version=7.10.1", "l pkg:npm/lib@2"),
			openVEX(1, "not_affected", stream, "pkg:npm/other@1"), openVEX(1, "fixed", stream, "pkg:npm/lib@2"),
		}, ""},
		"what one program lacks": {[]string{broker, openVEX(1, "not_affected", "pkg:npm/other@1", "pkg:npm/lib")}, ""},
	} {
		linked := catalogtest.New(t, c.documents...)
		testkit.Equal(t, name, fmt.Sprint(LeastSafe(Apply(linked).In(catalogtest.Document(linked, 0).Releases[0]))),
			"map["+c.want+"]")
	}
}
