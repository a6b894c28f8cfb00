package site

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

// sourceFiles parses the Go files below a folder of the repository, but for the tests.
func sourceFiles(t *testing.T, dir string) (*token.FileSet, map[string]*ast.File) {
	set, files := token.NewFileSet(), map[string]*ast.File{}
	for name, text := range testkit.Tree(t, testkit.Path(dir)) {
		if strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			file, err := parser.ParseFile(set, path.Join(dir, name), text, 0)
			testkit.Must(t, err)
			files[name] = file
		}
	}
	return set, files
}

// layers lists the folders of site/internal. A package may import its own folder, and those of
// the layers before.
var layers = [][]string{
	{"cache", "charset", "deny", "fault", "lists", "parallel", "sitefile", "slug"},
	{"model"}, {"config"}, {"read"}, {"link"}, {"assess"}, {"render"}, {"publish"},
}

func layerOf(t *testing.T, name string) int {
	top, _, _ := strings.Cut(name, "/")
	at := slices.IndexFunc(layers, func(folders []string) bool { return slices.Contains(folders, top) })
	if at < 0 {
		t.Fatalf("%s is in no layer", name)
	}
	return at
}

func TestImportsFollowTheFlow(t *testing.T) {
	t.Parallel()
	_, files := sourceFiles(t, "site/internal")
	for name, file := range files {
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			inner, ours := strings.CutPrefix(imported, "sbomsite/site/internal/")
			if ours && layerOf(t, inner) > layerOf(t, name) {
				t.Errorf("%s imports %s, of a later phase", name, inner)
			}
			if strings.HasPrefix(imported, "sbomsite/internal/tooling/") && !strings.HasSuffix(path.Dir(name), "test") {
				t.Errorf("%s imports %s, which is for tests", name, imported)
			}
		}
	}
}

// TestAnIfOnlyTests allows a first clause that declares variables, and no other.
func TestAnIfOnlyTests(t *testing.T) {
	t.Parallel()
	for _, dir := range []string{"cmd", "index", "internal", "site"} {
		set, files := sourceFiles(t, dir)
		for _, file := range files {
			for node := range ast.Preorder(file) {
				statement, isIf := node.(*ast.IfStmt)
				if !isIf || statement.Init == nil {
					continue
				}
				if first, ok := statement.Init.(*ast.AssignStmt); !ok || first.Tok != token.DEFINE {
					t.Errorf("%s: the first clause has a side effect", set.Position(node.Pos()))
				}
			}
		}
	}
}
