package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"sbomsite/internal/tooling/testkit"
)

const (
	workflowFile = ".github/workflows/sbomsite.yml"
	placeholder  = "OWNER/REPOSITORY@REF"
	// oddFolder would be read as a flag, as YAML or as shell code by a careless pipeline.
	oddFolder = "-my \"sboms\": #1 `exit`"
)

// step is a step of a GitHub workflow or action.
type step struct {
	Uses, Run string
	With, Env map[string]string
}

func readYAML(t *testing.T, name string, value any) {
	testkit.Must(t, yaml.Unmarshal([]byte(testkit.Read(t, name)), value))
}

func execute(t *testing.T, env []string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Env = append(os.Environ(), env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%q: %v\n%s", args, err, out)
	}
}

// newRepository moves to a folder with one SBOM, a folder public of its own, and a service's pipeline.
func newRepository(t *testing.T, service string) {
	files := testkit.Files{oddFolder + "/a.json": testkit.SPDX("a", "a pkg:npm/a@1"), "public/index.html": "ours"}
	t.Chdir(files.Write(t, t.TempDir()))
	sbomsite(t, 0, "init", "--pipeline", service, "--", oddFolder)
}

// publishTwice runs a job as a service would: for an empty host, and a day later from a clean
// checkout with one more SBOM. The first document must keep its time.
func publishTwice(t *testing.T, job func(address string, env []string)) {
	published, cache := filepath.Join(t.TempDir(), "site"), t.TempDir()
	address := staticHost(t, published)
	on := func(day int) []string {
		return []string{"SOURCE_DATE_EPOCH=" + strconv.Itoa(1772323200+(day-1)*86400), "XDG_CACHE_HOME=" + cache}
	}
	job(address, on(1))
	testkit.Must(t, os.Rename("public", published))
	testkit.Files{oddFolder + "/b.json": testkit.SPDX("b", "b pkg:npm/b@1")}.Write(t, ".")
	job(address, on(2))
	testkit.Equal(t, "changes.csv", testkit.Read(t, "public/data/sbom/changes.csv"),
		`"spdx/b.json","2026-03-02T00:00:00+00:00"`+"\n"+`"spdx/a.json","2026-03-01T00:00:00+00:00"`+"\n")
	testkit.Contains(t, testkit.Read(t, "public/sbomsite/state.json"), address+"/")
}

var expression = regexp.MustCompile(`\$\{\{ (\S+) \}\}`)

func evaluate(text string, values map[string]string) string {
	return expression.ReplaceAllStringFunc(text, func(match string) string {
		return values[expression.FindStringSubmatch(match)[1]]
	})
}

func TestTheGitHubPipelineKeepsTheState(t *testing.T) {
	bash, root := testkit.Program(t, "bash"), testkit.Path()
	var action struct {
		Inputs map[string]struct{ Default string }
		Runs   struct{ Steps []step }
	}
	readYAML(t, filepath.Join(root, "action.yml"), &action)
	// Go's cache stays where it is, though sbomsite's moves.
	goCache, err := exec.CommandContext(t.Context(), "go", "env", "GOCACHE").Output()
	testkit.Must(t, err)
	newRepository(t, "github")
	var workflow struct {
		Jobs map[string]struct{ Steps []step }
	}
	readYAML(t, workflowFile, &workflow)
	var with map[string]string
	var uploaded string
	for _, s := range workflow.Jobs["publish"].Steps {
		if s.Uses == placeholder {
			with = s.With
		}
		uploaded = cmp.Or(s.With["path"], uploaded)
	}
	runner := t.TempDir()
	publishTwice(t, func(address string, env []string) {
		inputs := map[string]string{}
		for name, input := range action.Inputs {
			given := evaluate(with[name], map[string]string{"steps.pages.outputs.base_url": address})
			inputs["inputs."+name] = cmp.Or(given, input.Default)
		}
		env = append(env, "GITHUB_ACTION_PATH="+root, "RUNNER_TEMP="+runner, "GITHUB_PATH="+runner+"/path",
			"GOCACHE="+strings.TrimSpace(string(goCache)))
		for _, s := range action.Runs.Steps {
			testkit.Equal(t, "an expression in a script", strings.Contains(s.Run, "${{"), false)
			for name, value := range s.Env {
				env = append(env, name+"="+evaluate(value, inputs))
			}
			execute(t, env, bash, "--noprofile", "--norc", "-eo", "pipefail", "-c", s.Run)
		}
		testkit.Must(t, cmp.Or(os.RemoveAll("public"), os.Rename(uploaded, "public")))
	})
}

func TestTheGitLabPipelineKeepsTheState(t *testing.T) {
	sh := testkit.Program(t, "sh")
	newRepository(t, "gitlab")
	var pipeline map[string]struct {
		Variables map[string]string
		Script    []string
	}
	readYAML(t, ".gitlab-ci.yml", &pipeline)
	job := func(address string, env []string) {
		env = append(env, "CI_PAGES_URL="+address, "SBOMS="+pipeline["pages"].Variables["SBOMS"])
		execute(t, env, sh, "-ec", strings.Join(pipeline["pages"].Script, "\n"))
	}
	publishTwice(t, job)

	// A first publication does not ask the host, which here would answer with a page.
	testkit.Must(t, os.RemoveAll("public"))
	signIn := testkit.Files{"sbomsite/state.json": "<html>Sign in"}.Write(t, t.TempDir())
	job(staticHost(t, signIn), []string{"FIRST_PUBLICATION=true", "XDG_CACHE_HOME=" + t.TempDir()})
}

var workflowInDocs = regexp.MustCompile("(?s)```yaml\n(name: .*?)```")

// TestWorkflowsPassActionlint points each workflow at a copy of our action, so that its inputs are checked too.
func TestWorkflowsPassActionlint(t *testing.T) {
	actionlint := testkit.Program(t, "actionlint")
	files := testkit.Files{".git/HEAD": "", "action/action.yml": testkit.Read(t, testkit.Path("action.yml"))}
	blocks := workflowInDocs.FindAllStringSubmatch(testkit.Read(t, testkit.Path("docs/deployment.md")), -1)
	testkit.Equal(t, "workflows in the docs", len(blocks), 1)
	newRepository(t, "github")
	for name, text := range map[string]string{"docs": blocks[0][1], "init": testkit.Read(t, workflowFile)} {
		files[".github/workflows/"+name+".yml"] = strings.Replace(text, placeholder, "./action", 1)
	}
	files.Write(t, ".")
	execute(t, nil, actionlint)
}
