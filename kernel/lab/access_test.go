package lab

import (
	"net"
	"os"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

// login exchanges the token for cookies, as a browser does.
func (s *server) login() (cookies, xsrf string) {
	given := s.send("GET "+s.address.RequestURI(), nil).Cookies()
	s.equal(len(given), 2)
	pass := given[0]
	if !pass.HttpOnly || strings.Contains(pass.Value, s.token()) {
		s.Errorf("the cookie %v gives too much away", pass)
	}
	return pass.Name + "=" + pass.Value + "; _xsrf=" + given[1].Value, given[1].Value
}

func TestNothingIsServedWithoutTheToken(t *testing.T) {
	s := newServer(t)
	s.write("a.txt", "mine")
	s.equal(s.address.Hostname(), "127.0.0.1")
	other := newServer(t)
	theirs, _ := other.login()
	theirs = strings.Replace(theirs, other.address.Port(), s.address.Port(), 1)
	for _, request := range []string{
		"GET /", "GET /lab", "GET /static/lab.js", "GET /manual/cells.md", "GET /files/a.txt",
		"GET /api/contents/a.txt", "PUT /api/contents/a.txt", "DELETE /api/contents/a.txt",
		"POST /api/kernels", "GET /api/sessions", "GET /api/me",
		"GET /lab/api/settings", "GET /lab/api/workspaces", "GET /nbconvert/html/a.txt", "POST /api/shutdown",
	} {
		for _, r := range []reply{
			s.send(request, textFile("theirs")),
			s.send(request+"?token=", nil, "Authorization", "token "),
			s.send(request+"?token="+s.token()[1:], nil),
			s.send(request, nil, "Authorization", "token "+other.token()),
			s.send(request, nil, "Cookie", theirs),
		} {
			if r.StatusCode != 403 || len(r.Cookies()) > 0 {
				t.Errorf("%s: %s %v", request, r.Status, r.Cookies())
			}
		}
	}
	s.equal(s.read("a.txt"), "mine")
	s.finds(s.send("GET /lab", nil, "Accept", "text/html").text, `<input name="token"`)
	s.finds(s.send("PUT /api/contents/a.txt", textFile("unsaved"), "Cookie", theirs).text, "Keep this tab open")
}

func TestCookieNeedsXSRFToChangeAnything(t *testing.T) {
	s := newServer(t)
	cookies, xsrf := s.login()
	pass, _, _ := strings.Cut(cookies, ";")
	const save = "PUT /api/contents/a.txt"
	s.equal(s.send("GET /api/contents", nil, "Cookie", cookies).StatusCode, 200)
	s.equal(s.send(save, textFile(""), "Cookie", cookies).StatusCode, 403)
	s.equal(s.send(save, textFile(""), "Cookie", cookies, "X-XSRFToken", "guess").StatusCode, 403)
	s.equal(s.send(save, textFile(""), "Cookie", pass, "X-XSRFToken", "").StatusCode, 403)
	s.equal(s.names("."), "[]")
	s.equal(s.send(save, textFile(""), "Cookie", cookies, "X-XSRFToken", xsrf).StatusCode, 201)
	s.equal(s.send("GET /logout", nil, "Cookie", cookies).Cookies()[0].MaxAge, -1)
}

func TestOtherHostsAndPagesAreRefused(t *testing.T) {
	s := newServer(t)
	cookies, _ := s.login()
	throughTunnel := s.send("GET /api?token="+s.token(), nil, "Host", "localhost:9999")
	s.equal(throughTunnel.StatusCode, 200)
	for _, c := range []struct {
		status  int
		headers []string
	}{
		{200, []string{"Host", "localhost:" + s.address.Port()}},
		{200, []string{"Host", "[::1]:" + s.address.Port()}},
		{403, []string{"Host", "other.invalid"}},
		{403, []string{"Host", "localhost.other.invalid"}},
		{403, []string{"Host", "192.0.2.1"}},
		{200, []string{"Origin", "http://" + s.address.Host}},
		{403, []string{"Origin", "http://other.invalid"}},
		{403, []string{"Origin", "http://127.0.0.1:1"}},
		{403, []string{"Origin", "null"}},
		{403, []string{"Sec-Fetch-Site", "same-site", "Sec-Fetch-Dest", "script"}},
		{403, []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "iframe"}},
		{200, []string{"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Dest", "document"}},
	} {
		for _, proof := range [][]string{{"Cookie", cookies}, {"Authorization", "token " + s.token()}} {
			if r := s.send("GET /api/contents", nil, append(proof, c.headers...)...); r.StatusCode != c.status {
				t.Errorf("%v with %s: %s", c.headers, proof[0], r.Status)
			}
		}
	}
}

func TestWebSocketsAreGuardedToo(t *testing.T) {
	s := newServer(t)
	cookies, _ := s.login()
	channels := "ws://" + s.address.Host + "/api/kernels/" + s.startKernel() + "/channels"
	for _, c := range []struct {
		status         int
		cookie, origin string
	}{{403, "", ""}, {403, cookies, "http://127.0.0.1:1"}, {101, cookies, "http://" + s.address.Host}} {
		headers := map[string][]string{"Cookie": {c.cookie}, "Origin": {c.origin}}
		conn, response, err := websocket.Dial(t.Context(), channels, &websocket.DialOptions{HTTPHeader: headers})
		s.equal(response.StatusCode, c.status)
		if err == nil {
			s.must(conn.CloseNow())
		}
	}
}

func TestNothingOutsideTheFolderIsReached(t *testing.T) {
	s := newServer(t)
	s.write("a.txt", "mine")
	s.write(".hidden/outside.txt", "private")
	s.link("up", "..")
	s.link("link.txt", "../outside.txt")
	s.link("absolute.txt", s.path("../outside.txt"))
	s.link("dangling.txt", "../new.txt")
	before := s.names("..")
	for _, path := range []string{
		"..%2Foutside.txt", "%2e%2e/outside.txt", "x%2F..%2F..%2Foutside.txt", "up/outside.txt", "up/new.txt",
		"link.txt", "absolute.txt", "dangling.txt", ".hidden/outside.txt", "a%00.txt",
	} {
		plain := strings.NewReplacer("%2F", "/", "%2e", ".", "%00", "\x00").Replace(path)
		for request, body := range map[string]object{
			"GET /api/contents/" + path:                   nil,
			"GET /files/" + path:                          nil,
			"GET /nbconvert/script/" + path:               nil,
			"GET /static/" + path:                         nil,
			"PUT /api/contents/" + path:                   textFile("spoilt"),
			"DELETE /api/contents/" + path:                nil,
			"POST /api/contents/" + path + "/checkpoints": nil,
			"PATCH /api/contents/" + path:                 {"path": "stolen.txt"},
			"PATCH /api/contents/a.txt":                   {"path": plain},
			"POST /api/contents":                          {"copy_from": plain},
		} {
			r := s.send(request, body, "Authorization", "token "+s.token())
			if r.StatusCode/100 != 4 || strings.Contains(r.text, "private") {
				t.Errorf("%s %v: %s %s", request, body, r.Status, r.text)
			}
		}
	}
	s.call(400, "POST /api/contents", object{"type": "file", "ext": "/../../new.txt"})
	s.equal(s.names(".."), before)
	s.equal(s.read("../outside.txt"), "private")
	s.equal(len(s.get("/api/contents").at("content").([]any)), 1)

	s.link(".ipynb_checkpoints", "..")
	s.call(404, "POST /api/contents/a.txt/checkpoints", nil)
	s.equal(s.names(".."), before)
}

func TestServedFilesAreSandboxed(t *testing.T) {
	s := newServer(t)
	s.write("page.html", "<script></script>")
	s.write("n.ipynb", s.encode(notebookWith(false)))
	for _, path := range []string{"/files/page.html", "/nbconvert/html/n.ipynb"} {
		policy := s.get(path).Header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "sandbox") || strings.Contains(policy, "allow-same-origin") {
			t.Errorf("%s: %q", path, policy)
		}
	}
	page := s.get("/lab/tree/%3C%2Fscript%3E%3Cb%3E")
	s.equal(strings.Contains(page.text, "<b>"), false)
	s.finds(page.Header.Get("Content-Security-Policy"), "default-src 'self'", "frame-ancestors 'self'")
}

func TestBrowserIsNotGivenTheTokenAsAnArgument(t *testing.T) {
	if _, err := os.Stat("/bin/sh"); err != nil {
		t.Skip("the stand-in for a browser needs a shell")
	}
	dir := t.TempDir()
	script := "#!/bin/sh\n{ echo \"$@\"; ls -l \"$1\"; cat \"$1\"; } >\"$0.part\" && mv \"$0.part\" \"$0.seen\"\n"
	if err := os.WriteFile(dir+"/browser", []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	t.Setenv("BROWSER", dir+"/browser")
	s := newServer(t, func(c *Config) { c.Browser, c.Open = true, "01 tour.ipynb" })
	var seen []byte
	s.await("the browser", func() bool {
		seen, _ = os.ReadFile(dir + "/browser.seen")
		return seen != nil
	})
	argument, rest, _ := strings.Cut(string(seen), "\n")
	s.equal(strings.Contains(argument, s.token()), false)
	s.finds(rest, "-rw-------", "/lab/tree/01%20tour.ipynb?token="+s.token())
	s.stop()
	if _, err := os.Stat(argument); err == nil {
		t.Error("the file with the token outlived the server")
	}
}

func TestAPortThatIsTakenIsAnError(t *testing.T) {
	s := newServer(t)
	at, err := net.ResolveTCPAddr("tcp", s.address.Host)
	s.must(err)
	if _, err := listen("", at.Port); err == nil || !strings.Contains(err.Error(), s.address.Host) {
		t.Errorf("got %v", err)
	}
}
