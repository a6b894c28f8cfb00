package vex

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog/catalogtest"
	"sbomsite/site/internal/model/sbom"
)

// The model knows nothing of purls or formats. Versions are places in this list, in
// which the order of text is wrong.
var (
	modelVersions = []string{"1.9.0", "1.10.0", "2.0.0"}
	modelArches   = []string{"x86_64", "aarch64"}
)

const anyOne = -1

// spot is an artifact in a release.
type spot struct {
	product, library, arch string
	release, version       int
}

// saying is a statement. What is "" or anyOne is left open; below limits the version.
type saying struct {
	spot
	below, day int
	status     string
}

func (s saying) covers(at spot) bool {
	return (s.product == "" || s.product == at.product) && (s.release == anyOne || s.release == at.release) &&
		s.library == at.library && (s.version == anyOne || s.version == at.version) &&
		(s.below == anyOne || at.version < s.below) && (s.arch == "" || s.arch == at.arch)
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func randomPortfolio(random *rand.Rand) (spots []spot, documents []string) {
	for _, product := range []string{"alpha", "beta"} {
		for release, version := range modelVersions {
			lines := []string{fmt.Sprintf("p pkg:generic/%s@%s cpe:/a:acme:%s:%s", product, version, product, version)}
			for _, library := range []string{"tls", "zip"} {
				own := random.IntN(len(modelVersions))
				for _, arch := range pick(random, modelArches, modelArches[:1], modelArches[1:]) {
					spots = append(spots, spot{product, library, arch, release, own})
					lines = append(lines, fmt.Sprintf("%s%s pkg:rpm/acme/%s@%s?arch=%s", library, arch[:1], library,
						modelVersions[own], arch))
				}
			}
			documents = append(documents, testkit.SPDX(product+version, lines...))
		}
	}
	return spots, documents
}

func randomSaying(random *rand.Rand) saying {
	s := saying{
		spot: spot{
			pick(random, "", "alpha", "beta"), pick(random, "tls", "zip"), pick(random, "", "", "x86_64", "aarch64"),
			anyOne, anyOne,
		},
		below:  anyOne,
		day:    1 + random.IntN(3),
		status: pick(random, sbom.Statuses...),
	}
	if s.product != "" {
		s.release = random.IntN(4) - 1
	}
	switch kind := random.IntN(3); {
	case kind == 0:
		s.below = 1 + random.IntN(2)
	case kind == 1 || s.product == "":
		s.version = random.IntN(3)
	}
	return s
}

// statusesBy returns the status of each artifact in each release, as the code has it.
func statusesBy(t *testing.T, documents ...[]string) map[spot]string {
	linked := catalogtest.New(t, slices.Concat(documents...)...)
	result, statuses := Apply(linked), map[spot]string{}
	for _, r := range linked.Releases {
		for _, s := range result.In(r) {
			for _, a := range s.Artifacts {
				at := spot{
					r.Family.Name, a.Purl.Name, a.Arch, slices.Index(modelVersions, r.Version),
					slices.Index(modelVersions, a.Purl.Version),
				}
				if statuses[at] != "" {
					t.Fatalf("%v has two statuses", at)
				}
				statuses[at] = s.Status
			}
		}
	}
	return statuses
}

// allowed returns the statuses of the newest statements that cover a spot.
func allowed(sayings []saying, at spot) (statuses []string) {
	covering := slices.DeleteFunc(slices.Clone(sayings), func(s saying) bool { return !s.covers(at) })
	if len(covering) == 0 {
		return []string{""}
	}
	newest := slices.MaxFunc(covering, func(a, b saying) int { return cmp.Compare(a.day, b.day) })
	for _, s := range covering {
		if s.day == newest.day {
			statuses = append(statuses, s.status)
		}
	}
	return statuses
}

func TestAgainstModel(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 12))
		spots, portfolio := randomPortfolio(random)
		var sayings []saying
		var mixed []string
		for i := range 1 + random.IntN(8) {
			sayings = append(sayings, randomSaying(random))
			mixed = append(mixed, pick(random, writers...)(sayings[i], i))
		}
		got := statusesBy(t, portfolio, mixed)
		for _, at := range spots {
			if want := allowed(sayings, at); !slices.Contains(want, got[at]) {
				t.Fatalf("seed %d: %v is %q, want one of %q, from %+v\n%s", seed, at, got[at], want, sayings, mixed)
			}
		}
		same := func(what string, other map[spot]string) {
			if !maps.Equal(other, got) {
				t.Fatalf("seed %d: %s changes\n%v to\n%v, from %+v", seed, what, got, other, sayings)
			}
		}
		for format, write := range writers {
			var documents []string
			for i, s := range sayings {
				documents = append(documents, write(s, i))
			}
			same(fmt.Sprint("format ", format), statusesBy(t, portfolio, documents))
		}
		shuffled := slices.Concat(mixed, portfolio)
		random.Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
		same("the order of files", statusesBy(t, shuffled))

		further := randomSaying(random)
		after := statusesBy(t, portfolio, mixed, []string{pick(random, writers...)(further, len(sayings))})
		for _, at := range spots {
			if !further.covers(at) && after[at] != got[at] {
				t.Fatalf("seed %d: %+v changes %v from %q to %q", seed, further, at, got[at], after[at])
			}
		}
	}
}
