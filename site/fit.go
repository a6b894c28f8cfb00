package site

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/render/urls"
)

// This file says whether the site fits its host, and which setting would make it.

// saving is what a setting would take off the site.
type saving struct {
	setting string
	files   int
	bytes   int64
}

const noFit = "no setting takes off that much, so choose another host, or build a site for each product line"

func (b *build) hostWarnings() (warnings []string) {
	limits, totals := b.site.Config.Host, b.totals
	over := func(has, limit int64) bool { return limit > 0 && has > limit }
	tooMany, tooLarge := over(int64(totals.Files), int64(limits.MaxFiles)), over(totals.Bytes, limits.MaxBytes)
	tooBig := over(totals.Largest, limits.MaxFileBytes)
	if !tooMany && !tooLarge && !tooBig && !over(int64(totals.Files), int64(limits.MaxFolderFiles)) {
		return nil
	}
	savings, fullest, inFullest := b.survey()
	warn := func(when bool, format string, args ...any) {
		if when {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	warn(tooMany, "the site has %d files, and the host allows %d; %s", totals.Files, limits.MaxFiles,
		advice(savings, int64(totals.Files-limits.MaxFiles), func(s saving) int64 { return int64(s.files) }))
	warn(tooLarge, "the site has %d bytes, and the host allows %d; %s", totals.Bytes, limits.MaxBytes,
		advice(savings, totals.Bytes-limits.MaxBytes, func(s saving) int64 { return s.bytes }))
	remedy := noFit
	if setting := settingFor(totals.LargestName); setting != "" {
		remedy = "set " + setting
	}
	warn(tooBig, "%s has %d bytes, and the host allows %d in one file; %s", totals.LargestName, totals.Largest,
		limits.MaxFileBytes, remedy)
	warn(over(int64(inFullest), int64(limits.MaxFolderFiles)),
		"%s has %d files, and the host allows %d in one folder; %s", fullest, inFullest, limits.MaxFolderFiles, noFit)
	return warnings
}

// advice names the fewest settings that together take off an excess.
func advice(savings []saving, excess int64, worth func(saving) int64) string {
	slices.SortStableFunc(savings, func(a, b saving) int { return cmp.Compare(worth(b), worth(a)) })
	var settings []string
	for _, s := range savings {
		settings, excess = append(settings, s.setting), excess-worth(s)
		if excess <= 0 {
			return "to make it fit, set " + strings.Join(settings, " and ")
		}
	}
	return noFit
}

const (
	// suggestedDetail is the number of releases that a warning suggests to keep in detail.
	suggestedDetail = 10
	lessDetail      = "publish.detailed_releases = 10"
)

// settingFor returns the setting that would remove or shrink a file, or "".
func settingFor(name string) string {
	for _, sidecar := range []string{".sha256", ".sha512", ".asc"} {
		name = strings.TrimSuffix(name, sidecar)
	}
	switch inData := strings.HasPrefix(name, "data/"); {
	case inData && strings.HasSuffix(name, ".bz2"):
		return "publish.bzip2 = false"
	case inData && strings.HasSuffix(name, ".tar.zst"):
		return "publish.archive = false"
	case strings.HasSuffix(name, urls.CompleteSPDX), strings.HasSuffix(name, urls.CompleteCycloneDX):
		return "publish.complete_sboms = false"
	case strings.HasPrefix(name, urls.API+"packages/"):
		return lessDetail
	}
	return ""
}

// survey walks the built site, for what each setting would save, and for its fullest folder.
func (b *build) survey() (savings []saving, fullest string, inFullest int) {
	inFolder := map[string]int{}
	_ = fs.WalkDir(os.DirFS(b.folder.Dir()), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		folder, setting := path.Dir(name), settingFor(name)
		inFolder[folder]++
		if inFolder[folder] > inFullest {
			fullest, inFullest = folder, inFolder[folder]
		}
		info, err := entry.Info()
		if setting == "" || err != nil {
			return err
		}
		at := slices.IndexFunc(savings, func(s saving) bool { return s.setting == setting })
		if at < 0 {
			at, savings = len(savings), append(savings, saving{setting: setting})
		}
		savings[at].files, savings[at].bytes = savings[at].files+1, savings[at].bytes+info.Size()
		return nil
	})
	for i, s := range savings {
		if s.setting == lessDetail {
			savings[i] = saving{lessDetail, 0, min(s.bytes, b.olderUses()*leastUseBytes)}
		}
	}
	return savings, fullest, inFullest
}

// leastUseBytes is less than any use takes in a package's JSON, so that a saving is never overstated.
const leastUseBytes = 160

// olderUses counts the uses of packages that the suggested detail would leave out.
func (b *build) olderUses() (n int64) {
	s := &b.site
	for _, p := range s.Packages {
		for _, v := range p.Versions {
			for _, item := range v.HeldBy() {
				if r := item.Release(); s.Detailed(r) && s.Age(r) >= suggestedDetail && !s.IsLatest(r) {
					n++
				}
			}
		}
	}
	return n
}
