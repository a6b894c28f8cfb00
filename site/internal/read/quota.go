package read

import (
	"io"
	"sync/atomic"

	"sbomsite/site/internal/fault"
)

// Quota counts what one input file has yielded, through all the archives and wrappers
// inside it. It is safe for concurrent use.
type Quota struct {
	limits         Limits
	bytes, entries atomic.Int64
}

// NewQuota returns the quota of one input file.
func NewQuota(limits Limits) *Quota { return &Quota{limits: limits} }

// Spend counts bytes that a wrapper has yielded.
func (q *Quota) Spend(bytes int64) { q.bytes.Add(bytes) }

func (q *Quota) left() int64 { return q.limits.yield() - q.bytes.Load() }

// Err says which limit has been passed, if any.
func (q *Quota) Err() error {
	if q.entries.Load() > int64(q.limits.ArchiveEntries) {
		return fault.New("raise limits.archive_entries in the config, or move the archive out of the input",
			"the archive has more than %d entries", q.limits.ArchiveEntries)
	}
	if q.left() < 0 {
		return &Unfinished{fault.New("if the file is genuine, raise limits.document_size in the config",
			"the archive unpacks to more than %d bytes, four times the limit of a document", q.limits.yield())}
	}
	return nil
}

// count counts entries, and checks the limits.
func (q *Quota) count(entries int) error {
	q.entries.Add(int64(entries))
	return q.Err()
}

// Unfinished is the error for an archive that is sound as far as it was read. It only
// matters if the archive is there for its SBOMs.
type Unfinished struct{ error }

func (u *Unfinished) Unwrap() error { return u.error }

// TooDeep is the error for an archive inside more wrappers than the limit allows.
type TooDeep struct{ error }

func (t *TooDeep) Unwrap() error { return t.error }

// meter charges what is read to a quota. Its first error stays, as not every
// decompressor repeats one.
type meter struct {
	r     io.Reader
	quota *Quota
	err   error
}

func (m *meter) Read(p []byte) (n int, err error) {
	if m.err == nil {
		m.err = m.quota.Err()
	}
	if m.err == nil {
		n, m.err = m.r.Read(p)
		m.quota.Spend(int64(n))
	}
	return n, m.err
}
