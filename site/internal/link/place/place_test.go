package place

import (
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestOf(t *testing.T) {
	for path, want := range map[string]string{
		"a/b/shop/1.0/any-2.json":                  "shop 1.0",
		"shop/releases/v1.0/linux-amd64/sbom.json": "shop v1.0",
		"shop/1.0.0-rc.1.cdx.json.gz":              "shop 1.0.0-rc.1",
		"sboms/sbom-log4j-api-2.17.1.spdx.json":    "log4j-api 2.17.1",
		"shop_1.2.0_linux_arm64.tar.gz.sbom.json":  "shop 1.2.0",
		"shop-1.0.zip/backend.json":                "shop 1.0",
		"acme/2025/shop-1.0.json":                  "shop 1.0",
		"shop/2026-01-31/bom.xml":                  "shop 2026-01-31",
		"shop/3f2a9c1/sbom.json":                   "shop 3f2a9c1",
		"shop/main/sbom.json":                      "shop main",
		"suite/1.0/backend/sbom.json":              "suite 1.0",
		"router-100/1.0/sbom.json":                 "router-100 1.0",
		"agent-ubuntu-22.04/1.0/sbom.json":         "agent-ubuntu-22.04 1.0",
		"shop/9.0/17/sbom.json":                    "shop 9.0-17",
		"web/2025/01/03/sbom.json":                 "web 2025-01-03",
		"shop/1.0/jdk-17/sbom.json":                "shop 1.0",
		"shop/1.x/1.2.0/sbom.json":                 "shop 1.2.0",
		"cart/beta/1.1-beta.1.json":                "cart 1.1-beta.1",
		"shop/1.0/2.json":                          "shop 1.0-2",
		"acme/2025/shop/sbom.json":                 "shop 2025",
		"shop/1.0/syft/sbom.json":                  "shop 1.0",
		"runner/17.0/sbom.json":                    "runner 17.0",
		"3scale/sbom.json":                         "3scale",
		"389-ds-base-2.4.json":                     "389-ds-base 2.4",
		"shop/cyclonedx-1.6/bom.json":              "shop",
		"shop.spdx-2.3.json":                       "shop",
		"1.0/sbom.json":                            "sbom 1.0",
		"1.0.json":                                 "unnamed 1.0",
		"shop/bom-2.json":                          "shop",
		"till/2.1/2025-03-01/bom.json":             "till 2.1-2025-03-01",
		"till/2.1/20250301.json":                   "till 2.1-20250301",
		"till/2.1/3f2a9c1/bom.json":                "till 2.1-3f2a9c1",
		"till/2.1/main/bom.json":                   "till 2.1-main",
		"7.json":                                   "7",
	} {
		p := Of(path)
		testkit.Equal(t, path, strings.TrimSpace(p.Name+" "+p.Version), want)
	}
}

func TestPaths(t *testing.T) {
	// Each name is followed by whether it is a path, and whether it may be one.
	for name, want := range map[string][2]bool{
		".": {true, true}, "../x": {true, true}, "/srv/a": {true, true}, `D:\a\1`: {true, true},
		"dir:src":    {true, true},
		"build/shop": {false, true}, "shop.war": {false, true}, "tmp.x7Kq2": {false, true}, "sbom": {false, true},
		"temporal": {}, "node.js": {}, "@acme/app": {}, "acme/shop": {}, "https://git.example/acme/shop": {},
		".NET Runtime": {},
	} {
		testkit.Equal(t, name, [2]bool{IsPath(name), MayBePath(name)}, want)
	}
}
