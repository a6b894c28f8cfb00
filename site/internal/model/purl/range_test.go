package purl

import (
	"strings"
	"testing"
)

func TestRanges(t *testing.T) {
	// Each case is a type, a range, then versions that are in (+), out (-) or may be in (?).
	for _, c := range []string{
		"npm vers:npm/>=15.0.0|<15.2.3 +15.1.0-canary.3 +15.0.0 -15.0.0-rc.1 -15.2.3 ?^15.0.0 ?UNKNOWN",
		"npm vers:npm/<1.0.0|>=2.0.0|!=2.5.0|1.5.0 +0.9.0 -1.0.0 +1.5.0 -1.6.0 +2.4.0 -2.5.0 +9.0.0",
		"npm vers:npm/>=1.0.0|<2.0.0|>=2.0.0|<3.0.0 +1.5.0 +2.0.0 +2.5.0 -3.5.0",
		"npm vers:npm/!=1.0.0 -1.0.0 +2.0.0",
		"npm vers:npm/1.0.0%2Bbuild +1.0.0+build -1.0.1",
		"golang vers:golang/>=1.11.0 -v1.10.0 +v1.11.0 +go1.22.1 -go1.11rc1",
		"generic >2.4.0|<2.5.0 +2.4.0.7 -2.4 -2.5 +V2.4.1 +2.5.0-rc1",
		"generic vers:semver/<=2.4.0 -2.4.0.7 +2.4.0",
		"github vers:all/* +9fceb02d0ae5 +main",
		"generic vers:none/* -1.0 -main",
		"github vers:generic/<2 ?9fceb02d0ae5 ?main",
		"pypi vers:pypi/<5.0 +5.0rc1 -5.0.0",
		"rpm vers:rpm/<1:3.0.7-27 +1:3.0.7-24 -1:3.0.8-1 +3.0.7-24 ?3.0.8-1 +0:9-1",
		"deb <=3.0.7 +3.0.6-1 ?3.0.7-2 -3.0.8-1 +2:3.0.6-1",
		"deb <=1.2.13 ?1:1.2.13.dfsg-1 ?1.2.13+ds-2 -1.2.14-1",
		"gem >=1.13.0|<1.13.2 +1.13.0-x86_64-linux",
		"pypi <=2.1.0 ?2.1.0+cu118 -2.1.0.post1",
		"maven <=31.1 ?31.1-jre",
		"apk <1.9.5p2-r2 +1.9.5p2-r1 +1.9.5p1-r9 -1.9.5p2-r10 -1.9.12-r0",
	} {
		words := strings.Fields(c)
		r, err := ParseRange(words[1])
		if err != nil {
			t.Errorf("%s: %v", words[1], err)
		}
		for _, word := range words[2:] {
			if got := "-?+"[r.Holds(words[0], word[1:])]; got != word[0] {
				t.Errorf("%s in %s: got %c", word, words[1], got)
			}
		}
	}
	for _, text := range []string{
		"", "<", "vers:npm/", "all versions before 2", "vers:npm/^1.0", "<latest", "vers:npm/1%zz",
	} {
		if _, err := ParseRange(text); err == nil {
			t.Errorf("%q was taken for a range", text)
		}
	}
}
