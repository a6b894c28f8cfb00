package datatree

import (
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/slug"
)

// claim is a path under the base URL that documents have as their namespace.
type claim struct {
	path string
	// entries holds the claimants, the preferred one first.
	entries []*Entry
	// refusal says why the path gets no copy.
	refusal string
}

// claims returns the claims. Those already served come first, so that they keep
// their place against a newcomer that would be in their way.
func (p *Plan) claims() []*claim {
	var claims []*claim
	byPath := map[string]*claim{}
	for _, e := range p.Entries {
		name, refusal, under := NamespacePath(p.options.BaseURL, e.Document.Namespace)
		if !under {
			continue
		}
		if byPath[name] == nil {
			if refusal == "" && active(e.Document) {
				refusal = "a browser would run the document"
			}
			byPath[name] = &claim{path: name, refusal: refusal}
			claims = append(claims, byPath[name])
		}
		byPath[name].entries = append(byPath[name].entries, e)
	}
	served := map[string]int{}
	for _, r := range p.previous.Documents {
		served[r.Copy] = 1
		if byPath[r.Copy] != nil {
			byPath[r.Copy].prefer(r)
		}
	}
	slices.SortStableFunc(claims, func(a, b *claim) int { return served[b.path] - served[a.path] })
	return claims
}

// prefer puts first the claimants that have the namespace of the path's holder. Others
// lead to the same path only by a fragment or an escape.
func (c *claim) prefer(holder state.Record) {
	at := slices.IndexFunc(c.entries, func(e *Entry) bool { return e.ID == holder.ID })
	if at < 0 {
		at = slices.IndexFunc(c.entries, func(e *Entry) bool { return e.reissues(holder) })
	}
	if at < 0 {
		return
	}
	namespace := c.entries[at].Document.Namespace
	var same, others []*Entry
	for _, e := range c.entries {
		if e.Document.Namespace == namespace {
			same = append(same, e)
		} else {
			others = append(others, e)
		}
	}
	c.entries = slices.Concat(same, others)
}

// NamespacePath returns the file that a host would serve for a namespace, if it
// is under the base URL, and any reason why we cannot put a document there.
func NamespacePath(base, namespace string) (name, refusal string, under bool) {
	origin := strings.Index(base, "://") + len("://")
	origin += strings.IndexByte(base[min(origin, len(base)):], '/')
	if base == "" || len(namespace) < len(base) || !strings.EqualFold(namespace[:origin], base[:origin]) ||
		namespace[origin:len(base)] != base[origin:] {
		return "", "", false
	}
	written, _, _ := strings.Cut(namespace[len(base):], "#")
	name, err := url.PathUnescape(written)
	switch segments := strings.Split(name, "/"); {
	case err != nil || strings.Contains(written, "?") || strings.Contains(strings.ToLower(written), "%2f"):
		return written, "it has a query or an escape that a static host cannot serve", true
	case name == "" || strings.HasSuffix(name, "/"):
		refusal = "it names a folder, which would be served as HTML"
	case !fs.ValidPath(name) || strings.Contains(name, `\`):
		refusal = "it would leave the site, or has an empty segment"
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || len(name) > 900 ||
		slices.ContainsFunc(segments, func(s string) bool { return len(s) > 255 }):
		refusal = "it cannot be a file's name"
	case slug.Runnable(name):
		refusal = "it would be served as HTML or SVG, or be run"
	case name[0] == '_' || slices.ContainsFunc(segments, configuresHost):
		refusal = "it would configure the host"
	}
	return name, refusal, true
}

func configuresHost(segment string) bool {
	return segment[0] == '.' ||
		slices.Contains([]string{"cname", "web.config", "netlify.toml", "vercel.json", "staticwebapp.config.json"},
			strings.ToLower(segment))
}

// paths is a set of files that knows their folders too, in any case.
type paths map[string]bool

func (s paths) add(name string) {
	name = strings.ToLower(name)
	s[name] = true
	for dir := path.Dir(name); dir != "." && !s[dir+"/"]; dir = path.Dir(dir) {
		s[dir+"/"] = true
	}
}

// blocks reports whether name is one of the files or folders, or below a file.
func (s paths) blocks(name string) bool {
	name = strings.ToLower(name)
	for at := name; at != "."; at = path.Dir(at) {
		if s[at] {
			return true
		}
	}
	return s[name+"/"]
}

// placeCopies gives each claim's preferred document its copy, or says why not.
func (p *Plan) placeCopies(claims []*claim) {
	if len(claims) == 0 {
		return
	}
	taken := paths{}
	for _, name := range fixedFiles {
		taken.add(name)
	}
	for _, e := range p.Entries {
		for _, name := range e.Files() {
			taken.add(name)
		}
	}
	// A removed document's URL is listed as deleted, and must stay empty.
	for _, r := range slices.Concat(p.previous.Documents, p.previous.Removed) {
		taken.add("data/" + r.Path)
	}
	for _, c := range claims {
		first := c.entries[0]
		inTheWay := func(name string) bool {
			return taken.blocks(name) || archiveName.MatchString(name) || p.options.Taken(name)
		}
		if c.refusal == "" && c.path != first.URL() && inTheWay(c.path) {
			c.refusal = "it would replace another file of the site, or be in its way"
		}
		if c.refusal == "" {
			first.Copy = c.path
			taken.add(c.path)
		}
		c.report()
	}
}

func (c *claim) report() {
	const shown = 20
	var names []string
	for _, e := range c.entries[:min(len(c.entries), shown)] {
		names = append(names, e.Name())
	}
	if len(c.entries) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(c.entries)-shown))
	}
	for _, e := range c.entries {
		if c.refusal != "" {
			e.problems = append(e.problems, sbom.Problem{
				Code:    "namespace-not-served",
				Message: "the document is not served at its namespace: " + c.refusal,
			})
		} else if len(names) > 1 {
			e.problems = append(e.problems, sbom.Problem{Code: "namespace-shared",
				Message: fmt.Sprintf("%d documents have this namespace, and the first is served there: %s",
					len(c.entries), strings.Join(names, ", "))})
		}
	}
}
