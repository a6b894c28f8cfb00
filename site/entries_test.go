package site

import (
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

// offered returns the entries of init's config for an archive, without their comment signs.
func offered(t *testing.T, src string) string {
	in, err := Config{Source: src}.open(t.Context(), true)
	testkit.Must(t, err)
	return strings.Join(entriesToOffer(in.Catalog), "\n")
}

func TestOfferedEntriesRenameAWholeProductAndItsNextRelease(t *testing.T) {
	t.Parallel()
	shop := func(version string) string { return cdx("a name=shop version=" + version) }
	for name, c := range map[string]struct {
		files, next testkit.Files
		want        string
	}{
		"folders that spell versions shorter": {
			testkit.Files{"shop/1.0/s.json": shop("1.0.0"), "shop/1.1/s.json": shop("1.1.0")},
			testkit.Files{"shop/2.0/s.json": shop("2.0.0")},
			"Store 2.0.0 < 1.1.0 (product); Store 1.1.0 < 1.0.0 (product); Store 1.0.0 (product)"},
		"one file that is replaced": {
			testkit.Files{"shop.json": shop("1.0")}, testkit.Files{"shop.json": shop("2.0")}, "Store 2.0 (product)"},
		"beside a product with a longer name": {
			testkit.Files{"shop-1.0.json": shop("1.0"), "shop-1.1.json": shop("1.1"),
				"shop-admin-1.0.json": cdx("a name=admin version=1.0")},
			nil, "admin 1.0 (product); Store 1.1 < 1.0 (product); Store 1.0 (product)"},
		"in a folder that is not its own": {
			testkit.Files{"releases/shop.json": shop("1.0")},
			testkit.Files{"releases/billing.json": cdx("a name=billing version=7")}, "billing 7; Store 1.0 (product)"},
		"below its version": {
			testkit.Files{"1.0/shop.json": shop("1.0")},
			testkit.Files{"1.1/shop.json": shop("1.1"), "1.1/billing.json": cdx("a name=billing version=7")},
			"billing 7; Store 1.1 < 1.0 (product); Store 1.0 (product)"},
		"a dollar sign": {
			testkit.Files{"a.json": cdx("a name=x$1$y version=1")}, nil, "x$1$y 1 (product)"},
	} {
		p := newPublisher(t, c.files)
		entries := strings.ReplaceAll(offered(t, p.Source), `name = "shop"`, `name = "Store"`)
		c.next.Write(t, p.Source)
		p.configure(entries, nil).build()
		testkit.Equal(t, name, p.lineup(), c.want)
	}
}
