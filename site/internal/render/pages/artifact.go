package pages

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// This file writes what the documents say of one architecture or download.

var artifactTable = newTable("files", 100, columns[*catalog.Artifact]{
	"artifact": func(c cell, a *catalog.Artifact) {
		name := join(join(a.Arch, a.Purl.Get("classifier")), a.Purl.Get("type"))
		c.Text(cmp.Or(name, c.site.roleName(a)))
	},
	"details": cell.details,
})

// writeDetail writes a term of a list of details, unless it has no values.
func writeDetail[T any](c cell, word string, values []T, write func(cell, T)) {
	if len(values) > 0 {
		c.Raw("<dt>").Text(c.site.word(word)).Raw("<dd>")
		writeList(c, values, 100, write)
	}
}

// some returns a list of one text, or of none if it is empty.
func some(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

func (c cell) details(a *catalog.Artifact) {
	info, whole := a.Brief()
	repositories, modules, pulls := locations(info.Purls)
	purls, morePurls := info.Purls, []string(nil)
	if len(purls) > 2 {
		purls, morePurls = purls[:1], purls[1:]
	}
	c.Raw(`<dl class="details">`)
	writeDetail(c, "file", some(sbom.Value(info.FileName)), cell.text)
	if download := cmp.Or(sbom.Value(info.Download), a.Purl.Get("download_url")); download != "" {
		writeDetail(c, "download", some(download), func(c cell, address string) { c.External(address) })
	} else if info.Download == sbom.None {
		writeDetail(c, "download", some(sbom.None), cell.field)
	}
	writeDetail(c, "module", modules, cell.text)
	writeDetail(c, "pull", pulls, cell.code)
	writeDetail(c, "hash", info.Hashes, func(c cell, h sbom.Hash) { c.Quiet(h.Algorithm).Space().Code(h.Value) })
	writeDetail(c, "purl", purls, cell.code)
	if whole != nil {
		writeDetail(c, "other_purls", []*catalog.Artifact{whole}, cell.artifact)
	}
	writeDetail(c, "tag_id", some(info.TagID), cell.code)
	c.Raw("</dl>")
	c.moreDetails(info, repositories, morePurls)
}

// moreDetails folds away what is long, or seldom wanted.
func (c cell) moreDetails(info *sbom.Info, repositories, purls []string) {
	var summary []string
	count := func(key string, n int) {
		if n > 0 {
			summary = append(summary, c.site.count(key, n))
		}
	}
	count("repositories", len(repositories))
	count("more_purls", len(purls))
	count("cpes", len(info.CPEs))
	count("properties", len(info.Properties))
	if len(summary)+len(info.OtherIDs) == 0 && info.Tag == nil {
		return
	}
	c.Raw("<details><summary>").Text(cmp.Or(strings.Join(summary, ", "), c.site.word("more")))
	c.Raw(`</summary><dl class="details">`)
	writeDetail(c, "repository", repositories, cell.repository)
	writeDetail(c, "purl", purls, cell.code)
	writeDetail(c, "cpe", info.CPEs, cell.code)
	writeDetail(c, "identifier", info.OtherIDs, cell.code)
	if info.Tag != nil {
		writeDetail(c, "entity", info.Tag.Entities, func(c cell, e sbom.Entity) {
			c.Text(e.Name).Space().Quiet(e.RegID + " " + strings.Join(e.Roles, ", "))
		})
	}
	writeDetail(c, "property", info.Properties, func(c cell, p sbom.Property) { c.Quiet(p.Name).Space().Text(p.Value) })
	c.Raw("</dl></details>")
}

// repository writes a repository, with what the publisher's file says of its id.
func (c cell) repository(id string) {
	known := c.site.Repositories.Data[id]
	c.Text(id)
	c.detail(strings.Join(slices.Concat(known.CPEs, known.URLs), " "))
}
