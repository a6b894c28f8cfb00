package site

import (
	"cmp"
	"context"
	"slices"
	"time"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/publish/datatree"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/publish/provider"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/sign"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/read/source"
	"sbomsite/site/internal/render"
	"sbomsite/site/internal/render/derived"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/journal"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// Build builds the site. After an error the site is as it was. The result is never
// nil, and lists the input files whenever they were read.
func Build(ctx context.Context, c Config) (*Result, error) {
	return (&build{Config: c}).run(ctx)
}

func (b *build) run(ctx context.Context) (*Result, error) {
	b.Out, b.kept = b.out(), map[string]orphan{}
	defer b.close()
	for _, phase := range []func(context.Context) error{
		b.prepare, b.read, b.linkAndAssess, b.guard, b.followMoves, b.chooseAdvisories, b.render, b.write,
	} {
		if err := ctx.Err(); err != nil {
			return b.result(), err
		}
		if err := phase(ctx); err != nil {
			return b.result(), err
		}
	}
	return b.result(), nil
}

type build struct {
	Config
	site   input.Site
	plan   *datatree.Plan
	theme  *theme.Theme
	signer *sign.Signer
	// provider is nil unless the site is a CSAF provider.
	provider *provider.Tree
	store    *cache.Store
	folder   *output.Folder
	previous *state.State
	// published is the site that has the previous state.
	published *remote.Site
	set       *source.Set
	// kept holds, by id, the published documents that stand in for files that failed.
	kept   map[string]orphan
	totals *output.Totals
	// cautions holds the warnings that come up on the way.
	cautions []string
	// preview is set for the builds of Watch, and firstPreview until one of them has written.
	preview, firstPreview bool
}

func (b *build) close() {
	if b.folder != nil {
		b.folder.Close()
	}
	if b.set != nil {
		b.set.Close()
	}
}

// prepare finds every fault that it can before the long work starts.
func (b *build) prepare(ctx context.Context) (err error) {
	s := &b.site
	s.Config, err = config.Load(b.File, conform.Choices())
	if err != nil {
		return err
	}
	s.BaseURL, err = config.BaseURL(cmp.Or(b.BaseURL, s.Config.BaseURL))
	if err != nil {
		return err
	}
	s.Repositories, err = host.ReadRepositories(s.Config.Publish.Repositories)
	if err != nil {
		return err
	}
	if err := b.loadTheme(); err != nil {
		return err
	}
	if b.SignKey != nil {
		b.signer, err = sign.NewSigner(b.SignKey, b.SignPassphrase)
		if err != nil {
			return fault.In("the signing key", err)
		}
		s.Fingerprint = b.signer.Fingerprint
	}
	if b.Now.IsZero() {
		b.Now = time.Now()
	}
	if err := b.checkFolders(); err != nil {
		return err
	}
	b.folder, err = output.Open(b.Out)
	if err != nil {
		return err
	}
	b.store = cache.Open(b.CacheDir)
	if err := b.readState(ctx); err != nil {
		return err
	}
	// A publisher who has put a manifest of their own in the site keeps it.
	s.Repository = s.BaseURL != "" && !b.folder.Foreign(urls.VEXManifest)
	return b.guardPreview()
}

func (b *build) checkFolders() error {
	out := source.Real(b.Out)
	if source.Within(source.Real(b.Source), out) {
		return fault.In(b.Source,
			fault.New("choose another folder with --out", "the input is inside the output folder"))
	}
	if b.CacheDir != "" && source.Within(source.Real(b.CacheDir), out) {
		return fault.In(b.CacheDir, fault.New("choose another folder with --cache-dir",
			"the cache is inside the output folder, and would be published"))
	}
	return nil
}

func (b *build) read(ctx context.Context) (err error) {
	b.set, err = b.load(ctx, b.site.Config, b.store)
	if err != nil {
		return err
	}
	// A leak is never passed over, whatever the flags.
	if b.set.Errors(true) != nil {
		return b.set.Errors(false)
	}
	if err := b.keepPublished(ctx); err != nil {
		return err
	}
	// With Strict, linking may fail more files, and one run should name them all.
	if b.Strict {
		return nil
	}
	return b.failures()
}

// failures returns the faults of the files that failed, unless KeepGoing excuses them.
func (b *build) failures() error {
	if b.KeepGoing {
		return nil
	}
	return fault.WithChoice(b.set.Errors(false), "pass --keep-going to publish the rest")
}

// linkAndAssess links, names and grades the documents. Rejecting one changes what
// the others link to, so with KeepGoing it goes round again.
func (b *build) linkAndAssess(ctx context.Context) (err error) {
	s, earlier := &b.site, cmp.Or(b.previous, &state.State{}).Journal
	for again := true; again; {
		s.Catalog, err = b.link(b.set, s.Config)
		if err != nil {
			return err
		}
		s.URLs = urls.NewMap(s.Catalog)
		s.Journal = journal.New(s.Catalog, earlier)
		generated := render.Reserved(s)
		b.plan = datatree.NewPlan(s.Documents, b.previous, datatree.Options{
			BaseURL: s.BaseURL,
			Now:     b.Now,
			Bzip2:   s.Config.Publish.Bzip2,
			Denied:  s.Config.Publish.Patterns.Address,
			Kept:    b.isKept,
			Taken:   func(name string) bool { return generated(name) || b.theme.Has(name) || b.folder.Foreign(name) },
		})
		s.Published = b.plan.Published()
		s.Reports = assess(s.Catalog, conform.Chosen(s.Config.Grades), s.Config, b.signer != nil)
		again = b.reject()
		if again {
			err = b.keepPublished(ctx)
		}
		err = cmp.Or(err, b.failures())
		if err != nil {
			return err
		}
	}
	if unused := b.unusedProducts(); b.Strict && len(unused) > 0 {
		return fault.In(s.Config.File,
			fault.New("a pattern is for the path below SRC; mend it, or build without --strict", "%s", unused[0]))
	}
	if !s.Config.Grades.Public {
		for _, report := range s.Reports {
			report.Coverage, report.Grades = nil, nil
		}
	}
	s.VEX, s.Support = vex.Apply(s.Catalog), support.Find(s.Catalog, s.Config.Support, b.Now)
	s.Journal.Note(s.Catalog, s.VEX, earlier, b.Now)
	s.Index()
	return nil
}

func assess(
	c *catalog.Catalog, profiles []*conform.Profile, settings *config.Config, signed bool,
) map[*catalog.Document]*conform.Report {
	reports, grader := map[*catalog.Document]*conform.Report{}, conform.NewGrader(c, settings, signed)
	for _, d := range c.Documents {
		if !d.VEX {
			reports[d] = new(conform.Report)
		}
	}
	parallel.All(c.Documents, func(d *catalog.Document) {
		if !d.VEX {
			*reports[d] = *grader.Assess(d, profiles)
		}
	})
	return reports
}

// reject fails the documents that Strict or a required grade rules out, and
// reports whether there were any.
func (b *build) reject() (rejected bool) {
	for _, d := range b.site.Documents {
		if b.isKept(d.ID) {
			continue
		}
		problems := b.site.Of(d).Problems
		at := slices.IndexFunc(problems, func(p sbom.Problem) bool { return p.Code != sbom.LineEndings })
		if b.Strict && at >= 0 {
			b.set.Reject(d.Input, problems,
				fault.New("mend it, or build without --strict to publish it with its problems shown",
					"%s: %s", problems[at].Code, problems[at].Message))
			rejected = true
			continue
		}
		for _, g := range cmp.Or(b.site.Reports[d], &conform.Report{}).Grades {
			if level := b.site.Config.Grades.Require[g.Profile.Name]; level != "" && !g.Reaches(level) {
				b.set.Reject(d.Input, []sbom.Problem{{
					Code:    "grade",
					Message: g.Findings[0].ID + ": " + g.Findings[0].Message,
				}},
					fault.New("sbomsite check --profile "+g.Profile.Name+" lists all that is missing",
						"it does not reach the required %s level %q: %s", g.Profile.Name, level, g.Findings[0].Message))
				rejected = true
			}
		}
	}
	return rejected
}

// followMoves finds where the pages of earlier builds have gone.
func (b *build) followMoves(ctx context.Context) (err error) {
	s, previous := &b.site, cmp.Or(b.previous, &state.State{})
	pages := previous.Pages
	if previous.Version == 1 {
		pathByID := map[string]string{}
		for _, r := range previous.Documents {
			pathByID[r.ID] = r.Path
		}
		pages, err = state.RecoverPages(ctx, b.published, s.Catalog, pathByID)
		if err != nil {
			return fault.New("build again when the published site can be read",
				"cannot tell which pages were published: %v", err)
		}
	}
	s.Moved = moved.New(s.Catalog, pages, moved.Options{
		URLs:   s.URLs,
		Denied: s.Config.Publish.Patterns.Address,
		PathOf: func(d *catalog.Document) string { return b.plan.Of(d).Path },
		Stays:  render.FixedPages(s),
	})
	return nil
}

func (b *build) render(ctx context.Context) error {
	s := &b.site
	b.folder.Remember(b.store, source.Real(b.Out))
	data := datatree.Writer{
		Plan:         b.plan,
		Folder:       b.folder,
		WithBytes:    b.set.WithBytes,
		Signer:       b.signer,
		Archive:      s.Config.Publish.Archive,
		Repositories: s.Repositories.WithDerived(s.Catalog),
		Derived:      derived.Files(s),
		State: state.State{Pages: s.Moved.Records, Settings: b.settingsSum(), Journal: s.Journal,
			Provider: s.Provider},
		Step: b.progress("publishing")(len(s.Documents)),
	}
	for _, l := range s.AllLatest() {
		data.Aliases = append(data.Aliases, l.SBOMs...)
	}
	if err := b.addProvider(&data); err != nil {
		return err
	}
	if err := data.Write(ctx); err != nil {
		return err
	}
	return render.Site(ctx, s, b.theme, b.folder, b.progress("rendering"))
}

func (b *build) write(ctx context.Context) error {
	if b.folder.Unlisted() {
		b.folder.Adopt(b.plan.RemovedFiles())
		if strangers := b.folder.Strangers(); len(strangers) > 0 {
			b.cautions = append(b.cautions,
				sitefile.Manifest+" was damaged, so these files stay, though an earlier build may have left them: "+
					some(strangers, shownNotes))
		}
	}
	// Whoever has not been told of this phase by the time ctx ends can count on an unchanged site.
	defer b.progress("writing")(1)()
	if err := ctx.Err(); err != nil {
		return err
	}
	totals, err := b.folder.Commit()
	if err == nil {
		b.totals = &totals
		b.store.Prune()
	}
	return err
}
