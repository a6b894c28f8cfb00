package output

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/gofrs/flock"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/slug"
)

// lock keeps a second build out of dir. The system drops the lock when the
// process dies, and it leaves no file in the site.
func lock(dir string) (unlock func(), err error) {
	held := flock.New(dir, flock.SetFlag(os.O_RDONLY))
	if runtime.GOOS == "windows" { // which cannot lock a folder
		absolute, err := filepath.Abs(dir)
		if err != nil {
			return nil, err
		}
		held = flock.New(filepath.Join(os.TempDir(), "sbomsite-"+slug.Hash(strings.ToLower(absolute))[:16]+".lock"))
	}
	if ok, err := held.TryLock(); err != nil {
		return nil, fault.In(dir, fault.New("build on a file system that has locks", "cannot lock the folder: %v", err))
	} else if !ok {
		return nil, fault.In(dir, fault.New("wait for it to end, or choose another folder with --out",
			"another build is writing this folder"))
	}
	return func() { _ = held.Unlock() }, nil
}
