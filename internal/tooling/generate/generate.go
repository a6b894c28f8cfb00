// Package generate makes up a vendor's SBOMs, of any size, for benchmarks and
// property tests. The same arguments always give the same bytes.
package generate

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
)

// Emit takes one generated file.
type Emit func(name string, data []byte)

// Vendor is the shape of a portfolio. Each release of each product has source RPMs
// and multi-architecture images, each with an SBOM of its own, half of them SPDX
// and half CycloneDX.
type Vendor struct {
	Products, Releases int
	// Width is about how many packages an image has.
	Width int
	Seed  uint64
}

var (
	syllables = strings.Fields(
		"an bel cri dor ek fal gim hol ix jun kor lum mar nel os pin quo ril sab tor ul vex wim yar zed")
	licenses = []string{"MIT", "Apache-2.0", "BSD-2-Clause", "LGPL-2.1-or-later", "Apache-2.0 OR MIT", "ISC"}
	arches   = [][2]string{{"amd64", "x86_64"}, {"arm64", "aarch64"}}
)

func hash(parts ...any) [32]byte { return sha256.Sum256(fmt.Appendln(nil, parts...)) }

// Name returns a made-up name, a different one for each number.
func Name(n int) string {
	sum := hash("name", n)
	name := syllables[int(sum[0])%len(syllables)] + syllables[int(sum[1])%len(syllables)] + "-"
	for ; ; n /= len(syllables) {
		name += syllables[n%len(syllables)]
		if n < len(syllables) {
			return name
		}
	}
}

type portfolio struct {
	Vendor
	emit    Emit
	written map[string]bool
}

// Write emits the portfolio.
func (v Vendor) Write(emit Emit) {
	p := portfolio{v, emit, map[string]bool{}}
	for release := range v.Releases {
		for product := range v.Products {
			p.release(Name(product), release)
		}
	}
}

// pick draws numbers below a limit, the low ones far more often than the high.
func (p portfolio) pick(count, limit int, key ...any) (picked []int) {
	random, seen := rand.New(rand.NewChaCha8(hash(p.Seed, key))), map[int]bool{}
	for range count {
		f := random.Float64()
		if n := int(f * f * f * float64(limit)); !seen[n] {
			picked, seen[n] = append(picked, n), true
		}
	}
	return picked
}

// version changes in about one release in six.
func (p portfolio) version(name string, release int) string {
	minor := 0
	for r := 1; r <= release; r++ {
		if hash(p.Seed, name, r)[0]%6 == 0 {
			minor++
		}
	}
	return fmt.Sprintf("2.%d.0", minor)
}

func (p portfolio) write(d *document, release int) {
	if !p.written[d.name] {
		p.written[d.name], d.created = true, fmt.Sprintf("%d-%02d-01T08:00:00Z", 2025+release/12, release%12+1)
		if hash(d.name)[0]%2 == 0 {
			p.emit(d.name+".spdx.json", d.spdx())
		} else {
			p.emit(d.name+".cdx.json", d.cycloneDX())
		}
	}
}

// rpm writes a source RPM's SBOM, and returns the source and the name of a binary.
func (p portfolio) rpm(n, release int) (source component, binary func(arch string) component) {
	name := "lib" + Name(n)
	upstream := p.version(name, release)
	build := func(name, arch string) component {
		return component{
			name:    name,
			version: upstream + "-1",
			purl:    fmt.Sprintf("pkg:rpm/vendor/%s@%s-1?arch=%s", name, upstream, arch),
		}
	}
	d := &document{name: name + "-" + upstream, root: build(name, "src")}
	d.add(generatedFrom, component{name: name, version: upstream,
		purl: fmt.Sprintf("pkg:generic/%s@%s?download_url=https://source.example/%[1]s-%[2]s.tar.gz", name, upstream)})
	for _, arch := range arches {
		for _, suffix := range []string{"", "-devel", "-tools"} {
			d.add(provides, build(name+suffix, arch[1]))
		}
	}
	p.write(d, release)
	return d.root, func(arch string) component { return build(name, arch) }
}

func (p portfolio) image(name string, release int) component {
	oci := func(name, arch string) component {
		return component{name: name, version: fmt.Sprint("1.", release),
			purl: strings.TrimSuffix(fmt.Sprintf("pkg:oci/%s@sha256%%3A%x?arch=%s", name, hash(name, release, arch),
				arch), "?arch=")}
	}
	index := &document{name: fmt.Sprintf("%s-1.%d", name, release), root: oci(name, "")}
	for _, arch := range arches {
		d := &document{name: index.name + "-" + arch[0], root: oci(name, arch[0])}
		d.add(builtWith, oci("toolchain", arch[0]))
		for _, n := range p.pick(p.Width*3/10, p.Products*p.Width/4+1, name, "rpm") {
			_, binary := p.rpm(n, release)
			d.add(contains, binary(arch[1]))
		}
		for _, n := range p.pick(p.Width*7/10, p.Products*p.Width*3, name, "go") {
			d.add(contains, module(n, "v"+p.version(Name(n), release)))
		}
		p.write(d, release)
		index.add(hasVariant, d.root)
	}
	p.write(index, release)
	return index.root
}

func module(n int, version string) component {
	path := "code.example/" + Name(n/7) + "/" + Name(n)
	return component{name: path, version: version, purl: "pkg:golang/" + path + "@" + version}
}

func (p portfolio) release(name string, release int) {
	version := fmt.Sprint("1.", release)
	d := &document{
		name: "product-" + name + "-" + version,
		root: component{name: "Vendor " + name, version: version, cpe: "cpe:/a:vendor:" + name + ":" + version},
	}
	for _, n := range p.pick(p.Width/4, p.Products*p.Width/4+1, name) {
		source, _ := p.rpm(n, release)
		d.add(packages, source)
	}
	for _, role := range []string{"api", "agent", "operator"} {
		d.add(packages, p.image(name+"-"+role, release))
	}
	p.write(d, release)
}

// Flat returns one SPDX document of a product with n packages in three ecosystems.
// Padding lengthens each package's description, to reach a given size of file.
func Flat(n, padding int) []byte {
	d := &document{
		name:    "flat",
		created: "2026-01-01T08:00:00Z",
		root:    component{name: "Vendor flat", version: "1.0", cpe: "cpe:/a:vendor:flat:1.0"},
	}
	for i := range n {
		version := fmt.Sprintf("%d.%d.%d", i%7, i%23, i%5)
		c := component{
			name:    Name(i),
			version: version,
			purl:    "pkg:" + []string{"npm/", "pypi/"}[i%2] + Name(i) + "@" + version,
		}
		if i%3 == 0 {
			c = module(i, "v"+version)
		}
		for len(c.description) < padding {
			c.description += Name(i+len(c.description)) + " "
		}
		d.add(contains, c)
	}
	return d.spdx()
}

// Nightly writes n releases of one product with 300 packages, of which two change each night.
func Nightly(n int, emit Emit) {
	var minors [300]int
	for night := range n {
		minors[night*7%len(minors)]++
		minors[(night*11+150)%len(minors)]++
		version := fmt.Sprint("1.0.", night)
		d := &document{
			name:    "nightly-" + version,
			created: "2026-01-01T08:00:00Z",
			root:    component{name: "Vendor nightly", version: version, cpe: "cpe:/a:vendor:nightly:" + version},
		}
		for i, minor := range minors {
			d.add(contains, module(i, fmt.Sprintf("v1.%d.0", minor)))
		}
		emit(d.name+".cdx.json", d.cycloneDX())
	}
}
