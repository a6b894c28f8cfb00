// Package remote reads files from a published site, in a folder or over HTTP,
// with timeouts, size limits and bounded retries.
package remote

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"sbomsite/site/internal/fault"
)

// Size limits: for a sidecar or a key, for a list, and for a document.
const (
	Small    = 1 << 20
	List     = 512 << 20
	Document = 4 << 30
)

// ErrNotFound is a true "not there": a 404 or 410, or no such file.
var ErrNotFound = errors.New("not found")

// Site is a published site.
type Site struct {
	// Location is the folder or URL, with any password hidden.
	Location string
	base     *url.URL
	// Patience is how long a request may go without progress, and Backoff the
	// pause before the first retry.
	Patience, Backoff time.Duration
}

const (
	attempts = 3
	// longestPause is the most of a Retry-After that is waited out.
	longestPause = 2 * time.Minute
	// deadline bounds a request that keeps trickling.
	deadline = 30 * time.Minute
)

// Open returns the site at a folder or an http(s) URL.
func Open(location string) (*Site, error) {
	s := &Site{Location: location, Patience: 20 * time.Second, Backoff: 250 * time.Millisecond}
	if strings.Contains(location, "://") {
		base, err := url.Parse(location)
		if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Host == "" {
			return nil, fault.New("give a folder, or a URL like https://example.com/sboms/",
				"the site's address is not an http(s) URL")
		}
		s.base, s.Location = base, base.Redacted()
		return s, nil
	}
	if info, err := os.Stat(location); err != nil || !info.IsDir() {
		return nil, fault.In(location,
			fault.New("give the folder that sbomsite build wrote, or the site's URL", "there is no such folder"))
	}
	return s, nil
}

// ID returns a name for the site that holds no password, and is the same however its address is written.
func (s *Site) ID() string {
	if s.base == nil {
		absolute, _ := filepath.Abs(s.Location)
		return absolute
	}
	return strings.ToLower(s.base.Host) + strings.TrimRight(s.base.Path, "/")
}

// Get returns a file by its path from the site's root.
func (s *Site) Get(ctx context.Context, name string, limit int64) (data []byte, err error) {
	switch {
	case !fs.ValidPath(name) || strings.Contains(name, `\`):
		err = errors.New("the path leaves the site")
	case s.base == nil:
		data, err = s.file(name, limit)
	default:
		data, err = s.retry(ctx, name, limit)
	}
	if err != nil {
		return nil, fmt.Errorf("%s/%s: %w", strings.TrimSuffix(s.Location, "/"), name, err)
	}
	return data, nil
}

// JSON decodes a file into value.
func (s *Site) JSON(ctx context.Context, name string, value any) error {
	data, err := s.Get(ctx, name, List)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, value); err != nil {
		return fault.In(strings.TrimSuffix(s.Location, "/")+"/"+name,
			fault.New("check the address, and that the host answers 404 for a missing file",
				"this is not the JSON that sbomsite writes: %v", err))
	}
	return nil
}

func (s *Site) file(name string, limit int64) ([]byte, error) {
	file, err := os.OpenInRoot(s.Location, name)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return nil, ErrNotFound
	} else if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return readAll(file, limit)
}

type tooLarge int64

func (t tooLarge) Error() string {
	return fmt.Sprintf("the file is over the limit of %d bytes", int64(t))
}

func readAll(r io.Reader, limit int64) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, tooLarge(limit)
	}
	return data, err
}

func (s *Site) retry(ctx context.Context, name string, limit int64) ([]byte, error) {
	for attempt := 1; ; attempt++ {
		data, again, err := s.request(ctx, name, limit)
		if !again || attempt == attempts {
			return data, err
		}
		pause := s.Backoff << attempt
		if refusal, ok := errors.AsType[refused](err); ok {
			pause = max(pause, refusal.retryAfter)
		}
		if pause > longestPause {
			return nil, fmt.Errorf("%w, and asks to be left alone for %v", err, pause.Round(time.Second))
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(pause):
		}
	}
}

var client = &http.Client{CheckRedirect: func(next *http.Request, via []*http.Request) error {
	if len(via) > 5 {
		return errors.New("too many redirects")
	}
	if via[0].URL.Scheme == "https" && next.URL.Scheme != "https" {
		return errors.New("a redirect leaves https")
	}
	return nil
}}

// refused is an answer other than the file, or that there is none.
type refused struct {
	code       int
	retryAfter time.Duration
}

func (r refused) Error() string {
	return fmt.Sprintf("the host answered %d %s", r.code, http.StatusText(r.code))
}

// retryAfter reads that header, in seconds or as a date by the host's own clock.
func retryAfter(header http.Header) time.Duration {
	text := header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(text, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	until, err := http.ParseTime(text)
	if err != nil {
		return 0
	}
	if now, err := http.ParseTime(header.Get("Date")); err == nil {
		return until.Sub(now)
	}
	return time.Until(until)
}

var errStalled = errors.New("the host stopped answering")

// request makes one attempt, and says whether another might succeed.
func (s *Site) request(ctx context.Context, name string, limit int64) (data []byte, again bool, err error) {
	ctx, stop := context.WithTimeout(ctx, deadline)
	defer stop()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(s.Patience, func() { cancel(errStalled) })
	defer watchdog.Stop()

	address := *s.base
	address.RawQuery, address.Fragment = "", ""
	// A raw + misses its key on S3.
	escaped := strings.ReplaceAll((&url.URL{Path: "/" + name}).EscapedPath(), "+", "%2B")
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimSuffix(address.String(), "/")+escaped,
		nil)
	if err != nil {
		return nil, false, err
	}
	request.Header.Set("User-Agent", "sbomsite")
	request.Header.Set("Cache-Control", "no-cache")
	response, err := client.Do(request)
	if err != nil {
		return nil, true, cmp.Or(context.Cause(ctx), errors.Unwrap(err), err)
	}
	defer func() { _ = response.Body.Close() }()
	switch code := response.StatusCode; {
	case code == http.StatusNotFound || code == http.StatusGone:
		return nil, false, ErrNotFound
	case code != http.StatusOK:
		return nil, code >= 500 || code == http.StatusTooManyRequests, refused{code, retryAfter(response.Header)}
	case response.ContentLength > limit:
		return nil, false, tooLarge(limit)
	}
	data, err = readAll(watched{response.Body, func() { watchdog.Reset(s.Patience) }}, limit)
	_, overLimit := errors.AsType[tooLarge](err)
	return data, err != nil && !overLimit, err
}

type watched struct {
	io.Reader
	progress func()
}

func (w watched) Read(p []byte) (int, error) {
	defer w.progress()
	return w.Reader.Read(p)
}
