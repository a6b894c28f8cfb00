package remote

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sbomsite/internal/tooling/testkit"
)

func TestRetriesAndLimitsAreBounded(t *testing.T) {
	status := func(code int) func(http.ResponseWriter, *http.Request, int32) {
		return func(w http.ResponseWriter, _ *http.Request, _ int32) { w.WriteHeader(code) }
	}
	for name, c := range map[string]struct {
		answer   func(w http.ResponseWriter, r *http.Request, attempt int32)
		want     string
		attempts int32
	}{
		"missing":   {status(http.StatusNotFound), "not found", 1},
		"forbidden": {status(http.StatusForbidden), "403", 1},
		"down":      {status(http.StatusBadGateway), "502", attempts},
		"recovers": {func(w http.ResponseWriter, r *http.Request, attempt int32) {
			if attempt == 1 {
				w.WriteHeader(http.StatusServiceUnavailable)
			}
			_, _ = io.WriteString(w, r.RequestURI)
		}, "/sub/a%2Bb", 2},
		"endless": {func(w http.ResponseWriter, _ *http.Request, _ int32) {
			for err := error(nil); err == nil; {
				_, err = io.WriteString(w, strings.Repeat("x", 4096))
			}
		}, "over the limit", 1},
		"stalled": {func(_ http.ResponseWriter, r *http.Request, _ int32) { <-r.Context().Done() }, "stopped answering",
			0},
	} {
		t.Run(name, func(t *testing.T) {
			var requests atomic.Int32
			server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				c.answer(w, r, requests.Add(1))
			}))
			defer server.Close()
			site, err := Open(strings.Replace(server.URL, "//", "//user:hunter2@", 1) + "/sub/")
			testkit.Must(t, err)
			site.Backoff = 0
			if c.attempts == 0 {
				site.Patience = 20 * time.Millisecond
			}
			data, err := site.Get(t.Context(), "a+b", 100)
			if err != nil {
				data = []byte(err.Error())
			}
			testkit.Contains(t, string(data), c.want)
			if strings.Contains(string(data), "hunter2") {
				t.Error("the error shows the password")
			}
			if c.attempts > 0 {
				testkit.Equal(t, "requests", requests.Load(), c.attempts)
			}
		})
	}
}

func TestRetryAfter(t *testing.T) {
	const now = "Mon, 02 Mar 2026 10:00:00 GMT"
	for text, want := range map[string]time.Duration{
		"7": 7 * time.Second, "Mon, 02 Mar 2026 10:00:30 GMT": 30 * time.Second, "soon": 0, "-1": 0,
	} {
		testkit.Equal(t, text, retryAfter(http.Header{"Retry-After": {text}, "Date": {now}}), want)
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "3600")
		w.WriteHeader(http.StatusTooManyRequests)
	}))
	defer server.Close()
	site, err := Open(server.URL)
	testkit.Must(t, err)
	_, err = site.Get(t.Context(), "a", 100)
	testkit.Fails(t, err, "429", "left alone for 1h")
}
