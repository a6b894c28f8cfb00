package site

import (
	"cmp"
	"encoding/json"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sbomsite/index"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/urls"
)

// Handler serves the site in a folder as a good static host would, and answers
// api/v1/search from its bleve index. It serves nothing outside the folder, and no
// hidden file but those under .well-known.
func Handler(dir string) http.Handler { return handler(dir) }

type handler string

// types is fixed, as the system's table of media types differs between machines.
var types = map[string]string{
	".html": "text/html; charset=utf-8", ".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8",
	".json": "application/json", ".xml": "application/xml", ".txt": "text/plain; charset=utf-8",
	".csv": "text/csv; charset=utf-8",
	".svg": "image/svg+xml", ".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".gif": "image/gif",
	".webp": "image/webp",
	".ico":  "image/x-icon", ".pdf": "application/pdf", ".woff2": "font/woff2", ".spdx": "text/spdx",
}

func (h handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Content-Security-Policy", host.PagePolicy)
	w.Header().Set("Cache-Control", "no-cache")
	if r.Method != http.MethodGet && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD")
		http.Error(w, "only GET and HEAD are allowed", http.StatusMethodNotAllowed)
		return
	}
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == urls.API+"search" {
		h.search(w, r)
		return
	}
	if name == "" || strings.HasSuffix(name, "/") {
		name += "index.html"
	}
	file, info := h.open(name)
	if file == nil {
		h.notFound(w)
		return
	}
	defer func() { _ = file.Close() }()
	if info.IsDir() {
		// The target is relative, so that it also holds behind a prefix.
		w.Header().Set("Location", (&url.URL{Path: "./" + path.Base(name) + "/", RawQuery: r.URL.RawQuery}).String())
		w.WriteHeader(http.StatusMovedPermanently)
		return
	}
	kind := mediaType(name, file)
	w.Header().Set("Content-Type", kind)
	if kind != types[".html"] && kind != types[".pdf"] {
		w.Header().Set("Content-Security-Policy", host.DataPolicy)
	}
	http.ServeContent(w, r, "", info.ModTime(), file)
}

func (h handler) open(name string) (*os.File, fs.FileInfo) {
	hidden := func(segment string) bool { return strings.HasPrefix(segment, ".") && segment != ".well-known" }
	if !fs.ValidPath(name) || strings.Contains(name, `\`) || slices.ContainsFunc(strings.Split(name, "/"), hidden) {
		return nil, nil
	}
	root, err := os.OpenRoot(string(h))
	if err != nil {
		return nil, nil
	}
	defer func() { _ = root.Close() }()
	if info, err := root.Stat(name); err == nil && (info.IsDir() || info.Mode().IsRegular()) {
		if file, err := root.Open(name); err == nil {
			return file, info
		}
	}
	return nil, nil
}

// mediaType goes by the path. A copy at a namespace may have any name or none, so
// there the first bytes tell which form of SPDX it is.
func mediaType(name string, file io.ReaderAt) string {
	switch known := host.MediaType(name); {
	case known != "":
		return known
	case strings.HasSuffix(name, ".spdx.json"):
		return "application/spdx+json"
	case strings.HasSuffix(name, ".cdx.json") && !strings.HasPrefix(name, "data/vex/"):
		return "application/vnd.cyclonedx+json"
	case types[strings.ToLower(path.Ext(name))] != "":
		return types[strings.ToLower(path.Ext(name))]
	}
	var head [4096]byte
	n, _ := file.ReadAt(head[:], 0)
	switch start := strings.TrimLeft(string(head[:n]), "\ufeff \t\r\n"); {
	case strings.HasPrefix(start, "{") && strings.Contains(strings.ToLower(start), "spdx"):
		return "application/spdx+json"
	case strings.Contains(start, "SPDXVersion:"):
		return "text/spdx"
	}
	return "application/octet-stream"
}

func (h handler) notFound(w http.ResponseWriter) {
	page, err := os.ReadFile(filepath.Join(string(h), "404.html"))
	if err != nil {
		http.Error(w, "not found", http.StatusNotFound)
		return
	}
	w.Header().Set("Content-Type", types[".html"])
	w.WriteHeader(http.StatusNotFound)
	_, _ = w.Write(page)
}

const maxHits = 1000

func (h handler) search(w http.ResponseWriter, r *http.Request) {
	values := r.URL.Query()
	limit, err := strconv.Atoi(cmp.Or(values.Get("limit"), "20"))
	query := index.Query{
		Text:      values.Get("q"),
		Kind:      values.Get("kind"),
		Ecosystem: values.Get("ecosystem"),
		Limit:     limit,
	}
	answer := func(status int, value any) {
		w.Header().Set("Content-Type", types[".json"])
		w.WriteHeader(status)
		_ = json.NewEncoder(w).Encode(value)
	}
	if err != nil || limit < 1 || limit > maxHits {
		answer(http.StatusBadRequest, map[string]string{"error": "limit must be a number from 1 to 1000"})
	} else if results, err := index.Search(r.Context(), filepath.Join(string(h), urls.SearchIndex), query); err != nil {
		answer(http.StatusServiceUnavailable,
			map[string]string{"error": "the search index cannot be read; build the site again"})
	} else {
		answer(http.StatusOK, results)
	}
}
