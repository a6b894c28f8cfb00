package site

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/render"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file says whether the site fits its host, and which settings would make it. It tries them
// on the list of the site's files.

// sizes holds the size of each file of a site.
type sizes map[string]int64

func (b *build) hostWarnings() []string {
	limits := b.site.Config.Host
	if limits == (config.Host{}) {
		return nil
	}
	site := sizes(b.folder.Sizes())
	warnings := site.excesses(limits)
	if len(warnings) > 0 {
		warnings[len(warnings)-1] += "; " + b.advice(site, limits)
	}
	return warnings
}

// excesses describes each limit that a site passes.
func (s sizes) excesses(limits config.Host) (excesses []string) {
	var total int64
	inFolder := sizes{}
	for name, size := range s {
		total += size
		inFolder[path.Dir(name)]++
	}
	check := func(what string, has, limit int64, unit, where string) {
		if limit > 0 && has > limit {
			excesses = append(excesses,
				fmt.Sprintf("%s has %d %s, and the host allows %d%s", what, has, unit, limit, where))
		}
	}
	file, folder := s.largest(), inFolder.largest()
	if limits.CountsFolders() {
		check("the site", int64(len(s)+countFolders(inFolder)), int64(limits.MaxFiles), "files and folders", "")
	} else {
		check("the site", int64(len(s)), int64(limits.MaxFiles), "files", "")
	}
	check("the site", total, limits.MaxBytes, "bytes", "")
	check(file, s[file], limits.MaxFileBytes, "bytes", " in one file")
	check(folder, inFolder[folder], int64(limits.MaxFolderFiles), "files", " in one folder")
	return excesses
}

// countFolders counts the folders that have files, and those above them, without the root.
func countFolders(withFiles sizes) int {
	all := map[string]bool{}
	for folder := range withFiles {
		for ; folder != "."; folder = path.Dir(folder) {
			all[folder] = true
		}
	}
	return len(all)
}

func (s sizes) largest() (largest string) {
	for name, size := range s {
		if cmp.Or(cmp.Compare(size, s[largest]), strings.Compare(largest, name)) > 0 {
			largest = name
		}
	}
	return largest
}

// extra is a setting that adds files to a site.
type extra struct {
	off      string
	folder   string
	suffixes []string
}

var extras = []extra{
	{"publish.complete_sboms = false", "products/", []string{urls.CompleteSPDX, urls.CompleteCycloneDX}},
	{"publish.bzip2 = false", "data/", []string{".bz2", ".bz2.sha256", ".bz2.sha512", ".bz2.asc"}},
	{"publish.archive = false", "data/", []string{".tar.zst", ".tar.zst.sha256", ".tar.zst.sha512", ".tar.zst.asc",
		urls.ArchivePointer}},
}

// removalBytes is more than the state and deletions.csv take to record that a file has gone, its name aside.
const removalBytes = 400

// with returns a site with some extras off, and with other sizes for some files.
func (s sizes) with(off []extra, resized sizes) sizes {
	site := maps.Clone(s)
	maps.Copy(site, resized)
	for _, e := range off {
		for name := range s {
			ends := func(suffix string) bool { return strings.HasSuffix(name, suffix) }
			if !strings.HasPrefix(name, e.folder) || !slices.ContainsFunc(e.suffixes, ends) {
				continue
			}
			delete(site, name)
			if ends(".bz2") {
				site[sitefile.StateFile] += removalBytes + 2*int64(len(name))
			}
		}
	}
	return site
}

// detailLevels holds the values of publish.detailed_releases that are tried, the least first.
var detailLevels = []int{1, 3, 10, 30}

// advice names settings that make a site fit. Extras go before detail does, and none is named in vain.
func (b *build) advice(site sizes, limits config.Host) string {
	fits := func(off []extra, resized sizes) bool { return len(site.with(off, resized).excesses(limits)) == 0 }
	var settings []string
	var resized sizes
	if !fits(extras, nil) {
		for _, level := range detailLevels {
			tried := sizes(render.PackageSizes(&b.site, level))
			if !fits(extras, tried) {
				break
			}
			settings, resized = []string{fmt.Sprint("publish.detailed_releases = ", level)}, tried
		}
		if settings == nil {
			return "no setting is sure to make it fit, so choose another host, or build a site for each product line"
		}
	}
	off := extras
	for _, e := range extras {
		others := slices.DeleteFunc(slices.Clone(off), func(other extra) bool { return other.off == e.off })
		if fits(others, resized) {
			off = others
		} else {
			settings = append(settings, e.off)
		}
	}
	return "to make it fit, set " + strings.Join(settings, " and ")
}
