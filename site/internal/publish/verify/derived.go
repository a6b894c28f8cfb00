package verify

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/gocsaf/csaf/v3/csaf"
	"github.com/gocsaf/csaf/v3/util"

	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/derived"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file checks what a customer's own tools pull.

// derived checks the list of derived files, if the site has one, and all that should be in it.
func (c *checker) derived() {
	if c.has(urls.DerivedList) {
		c.promised = c.checksumList(urls.DerivedList)
	}
	c.products()
	c.provider()
	c.repository()
	c.securityTxt()
}

func (c *checker) has(name string) bool {
	_, err := c.site.Get(c.ctx, name, remote.List)
	return err == nil
}

// covered reports a file that the list lacks.
func (c *checker) covered(name string) {
	if c.promised[name] == "" {
		c.fault(name, "it is not in %s", urls.DerivedList)
	}
}

// decode reads a file of JSON, and reports whether it could.
func (c *checker) decode(name string, value any) bool {
	data, ok := c.get(name, remote.List)
	if ok && json.Unmarshal(data, value) != nil {
		c.fault(name, "it is not the JSON that sbomsite writes")
		return false
	}
	return ok
}

// products checks the OpenVEX of each release, and that the latest URLs give the latest release.
func (c *checker) products() {
	var list api.ProductList
	if !c.decode(urls.Products, &list) {
		return
	}
	releases := map[string]api.ReleaseSummary{}
	for _, r := range slices.Concat(list.Products, list.Components) {
		releases[r.API] = r
		if r.OpenVEX != "" {
			c.covered(r.OpenVEX)
		}
	}
	c.each(len(list.Latest), func(i int) { c.latest(list.Latest[i], releases[list.Latest[i].Release]) })
}

func (c *checker) latest(l api.Latest, release api.ReleaseSummary) {
	for _, sbom := range l.SBOMs {
		c.withSidecars(sbom.URL)
		c.expect(sbom.URL, sbom.ID, urls.Products)
		if !slices.Contains(release.Documents, sbom.ID) {
			c.fault(sbom.URL, "it is no SBOM of %s", l.Release)
		}
	}
	var document struct{ Statements []json.RawMessage }
	if release.OpenVEX != "" {
		c.expect(l.OpenVEX, c.promised[release.OpenVEX], urls.DerivedList)
	} else if c.decode(l.OpenVEX, &document) && len(document.Statements) > 0 {
		c.fault(l.OpenVEX, "it has statements, and the latest release has none")
	}
	if page, ok := c.get(l.Page, remote.Small); ok && !strings.Contains(string(page), "/"+release.Page+`"`) {
		c.fault(l.Page, "it does not lead to %s", release.Page)
	}
	c.whole(l.Page, "</html>")
	c.whole(l.Badge, "</svg>")
	c.whole(l.Feed, "</feed>")
}

// whole reports a file that no checksum covers, and that does not end as it should.
func (c *checker) whole(name, end string) {
	if data, ok := c.get(name, remote.List); ok && !strings.HasSuffix(strings.TrimSpace(string(data)), end) {
		c.fault(name, "it is cut short")
	}
}

// securityTxt checks that file, if the site's list of its files has it.
func (c *checker) securityTxt() {
	list, _ := c.site.Get(c.ctx, sitefile.Manifest, remote.List)
	if !strings.Contains(string(list), "\n"+urls.SecurityTxt+"\n") {
		return
	}
	data, ok := c.get(urls.SecurityTxt, remote.Small)
	if ok && !strings.Contains(string(data), "Contact:") {
		c.fault(urls.SecurityTxt, "it has no contact")
	}
}

// repository checks that the manifest leads to the archive.
func (c *checker) repository() {
	var manifest derived.Manifest
	if c.has(urls.VEXArchive) {
		c.covered(urls.VEXArchive)
	}
	if c.promised[urls.VEXArchive] == "" || !c.decode(urls.VEXManifest, &manifest) {
		return
	}
	var published struct{ BaseURL string }
	c.decode(sitefile.StateFile, &published)
	ours := func(l derived.Location) bool { return l.URL == published.BaseURL+urls.VEXArchive }
	if len(manifest.Versions) == 0 || !slices.ContainsFunc(manifest.Versions[0].Locations, ours) {
		c.fault(urls.VEXManifest, "it does not lead to %s", urls.VEXArchive)
	}
}

// provider checks the metadata, and each advisory that the feed lists.
func (c *checker) provider() {
	if c.promised[urls.CSAFFeed] == "" && !c.has(urls.CSAFFeed) {
		return
	}
	c.covered(urls.CSAFFeed)
	var metadata, service any
	if c.decode(urls.CSAFMetadata, &metadata) {
		c.metadata(metadata)
	}
	c.decode(urls.CSAFService, &service)
	index, _ := c.get(urls.CSAFFolder+"index.txt", remote.List)
	names := strings.Fields(string(index))
	c.each(len(names), func(i int) {
		c.covered(urls.CSAFFolder + names[i])
		c.withSidecars(urls.CSAFFolder + names[i])
	})
}

// metadata checks what no checksum covers: that it is valid, leads to our feed, and names our key.
func (c *checker) metadata(document any) {
	var metadata csaf.ProviderMetadata
	faults, err := csaf.ValidateProviderMetadata(document)
	if len(faults) > 0 || err != nil || util.ReMarshalJSON(&metadata, document) != nil {
		c.fault(urls.CSAFMetadata, "it breaks the schema of provider metadata")
		return
	}
	root := strings.TrimSuffix(string(*metadata.CanonicalURL), urls.CSAFMetadata)
	for _, d := range metadata.Distributions {
		foreignFeed := d.Rolie != nil && string(*d.Rolie.Feeds[0].URL) != root+urls.CSAFFeed
		if foreignFeed || d.DirectoryURL != "" && d.DirectoryURL != root+urls.CSAFFolder {
			c.fault(urls.CSAFMetadata, "it leads away from %s", urls.CSAFFolder)
		}
	}
	ours := func(key csaf.PGPKey) bool {
		return strings.Contains(c.keys.ID(), strings.ToUpper(string(key.Fingerprint)))
	}
	if c.keys != nil && (len(metadata.PGPKeys) != 1 || !ours(metadata.PGPKeys[0])) {
		c.fault(urls.CSAFMetadata, "it does not name the signing key")
	}
}
