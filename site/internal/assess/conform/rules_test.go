package conform

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

var (
	sumA, sumB = strings.Repeat("a1", 32), strings.Repeat("b2", 32)

	// Each sample keeps every rule of its profile.
	cisaSample = `{"bomFormat": "CycloneDX", "specVersion": "1.6",
		"serialNumber": "urn:uuid:11111111-2222-4333-8444-555555555555",
	"metadata": {"timestamp": "2026-01-01T00:00:00Z", "authors": [{"name": "Acme", "email": "sbom@acme.example"}],
	"lifecycles": [{"phase": "build"}],
		"tools": [{"name": "maker", "version": "9"}],
		"component": {"bom-ref": "app", "name": "app", "version": "1", "supplier": {"name": "Acme"},
		"purl": "pkg:npm/app@1", "copyright": "(c) Acme",
			"hashes": [{"alg": "SHA-256", "content": "` + sumA +
		`"}], "licenses": [{"expression": "MIT", "acknowledgement": "concluded"}]}},
	"components": [
		{"bom-ref": "lib", "name": "lib", "version": "2", "supplier": {"name": "Bob"}, "purl": "pkg:npm/lib@2",
		"copyright": "(c) Bob",
			"hashes": [{"alg": "SHA-256", "content": "` + sumB +
		`"}], "licenses": [{"license": {"name": "Own", "text": {"content": "Terms"}, "acknowledgement": "concluded"}}]},
		{"bom-ref": "secret", "name": "REDACTED", "version": "3", "description": "Under a contract"}],
	"dependencies": [{"ref": "app", "dependsOn": ["lib"]}, {"ref": "lib", "dependsOn": ["secret"]}],
	"compositions": [{"aggregate": "complete", "dependencies": ["app", "lib", "secret"]}]}`

	vendor    = " supplier=Red~Hat "
	namespace = "set namespace=https://www.redhat.com/one.spdx.json"
	rpmSample = testkit.SPDX("tls-3", namespace,
		"src pkg:rpm/redhat/tls@3-1?arch=src&repository_id=sources license=MIT sha256="+sumA+vendor,
		"bin pkg:rpm/redhat/tls-libs@3-1.module_1?arch=s390x&epoch=2&rpmmod=m:1:2:c&repository_id=base "+
			"pkg:rpm/redhat/tls-libs@3-1.module_1?arch=s390x&epoch=2&rpmmod=m:1:2:c&repository_id=more "+
			"license=ISC file=tls-libs.s390x.rpm download=NOASSERTION sha256="+sumB+vendor,
		"tar pkg:generic/tar@3?download_url=https://up.example/a.tgz&checksum=sha256:ab sha256="+sumA,
		"jar pkg:maven/g/jar@1.redhat-00001?repository_url=https://maven.repository.redhat.com/ga/"+vendor,
		"bin GENERATED_FROM src", "src CONTAINS tar", "tar CONTAINS jar")
	imageSample = testkit.SPDX("app-1", namespace, "set primary=index,arch",
		"index pkg:oci/app@sha256:"+sumA+"?repository_url=r.example/app&tag=1.2-34 license=NOASSERTION sha256="+sumA+
			vendor,
		"arch pkg:oci/app@sha256:"+sumB+"?arch=arm64&repository_url=r.example/app sha256="+sumB+vendor,
		"lib pkg:npm/lib@1", "go pkg:generic/go@1", "arch VARIANT_OF index", "arch CONTAINS lib",
		"go BUILD_TOOL_OF arch")
	productSample = testkit.SPDX("suite-1", namespace, "p cpe:/a:redhat:suite:1 name=Suite version=1.0"+vendor,
		"lib pkg:npm/lib@1"+vendor, "lib PACKAGE_OF p")

	tagSample = `<SoftwareIdentity name="Boot" version="1.2.3" tagId="swid:boot">
		<Entity name="Acme" regid="acme.example" role="tagCreator softwareCreator"/>
		<Meta revision="1.acme" colloquialVersion="` + sumA + `" edition="` + sumB + `"/>
		<Link rel="license" href="https://spdx.org/licenses/MIT.html"/><Link rel="see-also" href="swid:cc"/><Link ` +
		`rel="requires" href="swid:crypt"/>
	</SoftwareIdentity>`
	otherTags = []string{
		`<SoftwareIdentity name="cc" version="1" tagId="swid:cc"/>`,
		`<SoftwareIdentity name="crypt" version="1" tagId="swid:crypt"/>`,
	}
)

// breaks gives each rule a sample that keeps it, then pairs of a text and its
// replacement that break it.
var breaks = map[string][]string{
	"cisa-author":                {cisaSample, `"authors"`, `"x"`},
	"cisa-author-contact":        {cisaSample, `"email"`, `"x"`},
	"cisa-tool":                  {cisaSample, `"version": "9"`, `"x": 0`},
	"cisa-timestamp":             {cisaSample, "00:00Z", "00:00"},
	"cisa-type":                  {cisaSample, `"lifecycles"`, `"x"`},
	"cisa-primary":               {cisaSample, `"component"`, `"x"`},
	"cisa-direct-dependencies":   {cisaSample, `"dependencies"`, `"x"`},
	"cisa-name":                  {cisaSample, `"name": "lib"`, `"x": 0`},
	"cisa-version":               {cisaSample, `"version": "2"`, `"x": 0`, sumB, ""},
	"cisa-supplier":              {cisaSample, `"Bob"`, `""`},
	"cisa-supplier-known":        {cisaSample, `"Bob"`, `"NOASSERTION"`},
	"cisa-identifier":            {cisaSample, "pkg:npm/lib@2", "", sumB, "", `"serialNumber"`, `"x"`},
	"cisa-identifier-global":     {cisaSample, "pkg:npm/lib@2", ""},
	"cisa-hash":                  {cisaSample, sumB, "b2"},
	"cisa-hash-primary":          {cisaSample, sumA, ""},
	"cisa-hash-strong":           {cisaSample, `SHA-256", "content": "` + sumB, `MD5", "content": "` + sumB[:32]},
	"cisa-relationship":          {cisaSample, `"dependsOn"`, `"x"`},
	"cisa-completeness":          {cisaSample, `"app", "lib", `, `"app", `},
	"cisa-completeness-all":      {cisaSample, `"lib", "secret"`, `"lib"`},
	"cisa-license-primary":       {cisaSample, `"MIT"`, `"NOASSERTION"`},
	"cisa-license":               {cisaSample, `"Own"`, `""`},
	"cisa-license-concluded":     {cisaSample, `"concluded"`, `"declared"`},
	"cisa-license-text":          {cisaSample, `"text"`, `"x"`},
	"cisa-copyright-primary":     {cisaSample, "(c) Acme", "NOASSERTION"},
	"cisa-copyright":             {cisaSample, "(c) Bob", ""},
	"cisa-no-assertion":          {cisaSample, "(c) Bob", "NOASSERTION"},
	"cisa-redacted-version":      {cisaSample, `"version": "3"`, `"x": 0`},
	"cisa-redacted-rationale":    {cisaSample, "Under a contract", ""},
	"cisa-redacted-relationship": {cisaSample, `["secret"]`, "[]"},

	"redhat-spdx-version":  {rpmSample, "SPDX-2.3", "SPDX-2.2"},
	"redhat-data-license":  {rpmSample, "CC0-1.0", "MIT"},
	"redhat-document-id":   {rpmSample, "SPDXRef-DOCUMENT", "SPDXRef-Doc"},
	"redhat-created":       {rpmSample, "00:00Z", "00:00+01:00"},
	"redhat-tool":          {rpmSample, "testkit-1", "testkit"},
	"redhat-name":          {rpmSample, `"tls-3"`, `"tls"`},
	"redhat-namespace":     {rpmSample, "com/one", "com/nested/one"},
	"redhat-no-files":      {rpmSample, `"packages"`, `"files": [{"SPDXID": "SPDXRef-f"}], "packages"`},
	"redhat-describes":     {rpmSample, "documentDescribes", "x"},
	"redhat-package-id":    {rpmSample, "SPDXRef-tar", "tar"},
	"redhat-supplier":      {rpmSample, "Red Hat", "Other"},
	"redhat-license-field": {rpmSample, "ISC", ""},
	"redhat-purl":          {rpmSample, "pkg:generic", "generic"},
	"redhat-purls-agree": {rpmSample,
		`"pkg:rpm/redhat/tls-libs@3-1.module_1?arch=s390x&epoch=2&rpmmod=m:1:2:c&repository_id=more"`,
		`"pkg:rpm/redhat/other@1"`},
	"redhat-name-from-purl": {rpmSample, `"name": "tls-libs"`, `"name": "libs"`},
	"redhat-sha256":         {rpmSample, sumB, sumB[2:]},
	"redhat-rpm-other-checksums": {rpmSample, `"checksums": [`,
		`"checksums": [{"algorithm": "MD5", "checksumValue": "00"}, `},
	"redhat-image-checksum":       {imageSample, `"` + sumB, `"` + sumA},
	"redhat-no-download":          {rpmSample, "NOASSERTION", "https://get.example/"},
	"redhat-no-license":           {imageSample, "NOASSERTION", "MIT"},
	"redhat-index-variant":        {imageSample, "VARIANT_OF", "OTHER"},
	"redhat-image-contents":       {imageSample, "CONTAINS", "OTHER"},
	"redhat-parent-image":         {imageSample, "BUILD_TOOL_OF", "OTHER"},
	"redhat-source-rpm":           {rpmSample, "GENERATED_FROM", "OTHER"},
	"redhat-upstream":             {rpmSample, "CONTAINS", "OTHER"},
	"redhat-generic-purl":         {rpmSample, "&checksum=sha256:ab", ""},
	"redhat-product-fields":       {productSample, `"1.0"`, `""`},
	"redhat-product-cpe":          {productSample, "cpe:/a:redhat:suite:1", ""},
	"redhat-product-relationship": {productSample, "PACKAGE_OF", "OTHER"},
	"redhat-rpm-namespace":        {rpmSample, "rpm/redhat", "rpm/other"},
	"redhat-rpm-arch":             {rpmSample, "arch=s390x", "arch=noarch"},
	"redhat-rpm-epoch":            {rpmSample, "tls@3-1", "tls@2:3-1"},
	"redhat-rpm-repository-id":    {rpmSample, "&repository_id=sources", ""},
	"redhat-rpm-repository-url":   {rpmSample, "repository_id=more", "repository_url=more"},
	"redhat-rpm-distro":           {rpmSample, "repository_id=more", "distro=rhel-9"},
	"redhat-rpm-module":           {rpmSample, "&rpmmod=m:1:2:c", ""},
	"redhat-oci-type":             {imageSample, "pkg:oci", "pkg:docker"},
	"redhat-oci-digest":           {imageSample, "@sha256:" + sumB, "@1.2"},
	"redhat-oci-repository":       {imageSample, "&repository_url=r.example/app", ""},
	"redhat-oci-tag":              {imageSample, "1.2-34", "latest"},
	"redhat-oci-index-arch":       {imageSample, "tag=1.2-34", "arch=arm64"},
	"redhat-oci-variant-arch":     {imageSample, "arch=arm64&", ""},
	"redhat-maven-repository":     {rpmSample, "maven.repository.redhat.com", "central.example"},
	"redhat-maven-suffix":         {rpmSample, ".redhat-00001", ""},

	"firmware-component":        {tagSample, tagSample, `{"bomFormat": "CycloneDX", "specVersion": "1.6"}`},
	"firmware-redacted":         {tagSample, "1.acme", "REDACTED"},
	"firmware-guid":             {tagSample, "swid:boot", "boot"},
	"firmware-id-version":       {tagSample, "swid:boot", "swid:boot-1.2.3"},
	"firmware-name":             {tagSample, `"Boot"`, `""`},
	"firmware-name-extension":   {tagSample, `"Boot"`, `"Boot.efi"`},
	"firmware-tag-creator":      {tagSample, "tagCreator", "licensor"},
	"firmware-software-creator": {tagSample, "softwareCreator", "licensor"},
	"firmware-entity-name":      {tagSample, `"Acme"`, `""`},
	"firmware-regid":            {tagSample, "acme.example", "https://acme.example"},
	"firmware-version":          {tagSample, "1.2.3", ""},
	"firmware-semver":           {tagSample, "1.2.3", "A07"},
	"firmware-revision":         {tagSample, "1.acme", "first"},
	"firmware-source-hash":      {tagSample, sumA, "abc"},
	"firmware-tree-hash":        {tagSample, sumB, ""},
	"firmware-tree-hash-form":   {tagSample, sumB, "main"},
	"firmware-license":          {tagSample, `"license"`, `"supplemental"`},
	"firmware-license-url":      {tagSample, "spdx.org/licenses/MIT.html", "opensource.org/license/mit"},
	"firmware-license-rel":      {tagSample, `"license"`, `"supplemental"`},
	"firmware-compiler":         {tagSample, "see-also", "supplemental"},
	"firmware-compiler-rel":     {tagSample, "see-also", "compiler"},
	"firmware-link":             {tagSample, "swid:crypt", "swid:gone"},
	"firmware-requires-swid":    {tagSample, "swid:crypt", "https://crypt.example/"},
}

func subjectOf(t *testing.T, text string, settings Settings) *subject {
	t.Helper()
	c := catalogtest.New(t, append([]string{strings.ReplaceAll(text, `\u0026`, "&")}, otherTags...)...)
	grader := NewGrader(c, &config.Config{Grades: config.Grades{RedHat: config.RedHat(settings)}}, false)
	return grader.newSubject(catalogtest.Document(c, 0))
}

func TestEveryRulePassesAndFails(t *testing.T) {
	rules := 0
	for _, p := range []*Profile{cisa, redHat, firmware} {
		for _, rule := range p.Rules {
			rules++
			t.Run(rule.ID, func(t *testing.T) {
				c := breaks[rule.ID]
				if c == nil {
					t.Fatal("the rule has no case")
				}
				sample := strings.ReplaceAll(c[0], `\u0026`, "&")
				good := subjectOf(t, sample, Settings{})
				if f, _ := rule.check(good, p.terms); f.Count > 0 || f.Of == 0 {
					t.Errorf("the sample breaks it in %d of %d places", f.Count, f.Of)
				}
				testkit.Equal(t, "the sample's level", p.grade(good).Level, p.Levels[len(p.Levels)-1])
				bad := subjectOf(t, strings.NewReplacer(c[1:]...).Replace(sample), Settings{})
				if f, _ := rule.check(bad, p.terms); f.Count == 0 || p.grade(bad).Reaches(rule.Level) {
					t.Errorf("the changed sample passes")
				}
			})
		}
	}
	testkit.Equal(t, "rules with a distinct id", rules, len(breaks))
}

func TestAnotherVendorCanAdoptTheConventions(t *testing.T) {
	own := strings.NewReplacer("Red Hat", "Acme", "maven.repository.redhat.com", "m.acme.example", "www.redhat.com",
		"acme.example", "redhat", "acme").Replace(rpmSample)
	settings := Settings{
		Vendor:          "Acme",
		PurlNamespace:   "acme",
		NamespaceHost:   "acme.example",
		MavenRepository: "https://m.acme.example/ga",
	}
	testkit.Equal(t, "with its settings", redHat.grade(subjectOf(t, own, settings)).Level, Recommended)
	testkit.Equal(t, "without", redHat.grade(subjectOf(t, own, Settings{})).Level, NoLevel)
}

func TestRulesAreDocumented(t *testing.T) {
	documented := testkit.Read(t, testkit.Path("docs", "rules.md"))
	ids := map[string]bool{}
	for _, p := range Profiles {
		for _, r := range p.Rules {
			ids[r.ID] = true
			if row := fmt.Sprintf("| `%s` | %s | %s | %s |\n", r.ID, r.Level, r.Section,
				r.Message); !strings.Contains(documented, row) {
				t.Errorf("docs/rules.md lacks the row %s", row)
			}
		}
	}
	testkit.Equal(t, "rows", strings.Count(documented, "\n| `"), len(ids))
}
