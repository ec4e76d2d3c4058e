// Package access decides who is let in. Whoever is can run code as the user.
//
// The checks, and what each stops:
//
//	Host    a web site that points its own name at this machine (DNS rebinding)
//	Origin  a page of another site, or of another port, that calls the server
//	token   other users of the machine or the network
//	XSRF    a form on another page, to which the browser adds the cookie
package access

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/lab/internal/api"
)

// The names under which JupyterLab finds the XSRF value, and sends it back.
const (
	xsrfCookie = "_xsrf"
	xsrfHeader = "X-XSRFToken"
)

// A Guard stands before every handler.
type Guard struct {
	token  string
	pass   string   // the cookie's value, which is not the token since other ports see cookies
	names  []string // that the Host header may give, besides addresses
	remote bool     // the server listens beyond loopback
}

// New returns a guard with a fresh token, for a server that listens on host.
func New(host string) *Guard {
	g := &Guard{token: secret(), pass: secret(), names: []string{"localhost"}}
	address, err := netip.ParseAddr(host)
	g.remote = host != "localhost" && (err != nil || !address.IsLoopback())
	if g.remote {
		g.names = append(g.names, strings.ToLower(host))
		if machine, err := os.Hostname(); err == nil {
			g.names = append(g.names, strings.ToLower(machine))
		}
	}
	return g
}

func secret() string {
	var random [24]byte
	_, _ = rand.Read(random[:]) // never fails
	return hex.EncodeToString(random[:])
}

// Token is what a client must show.
func (g *Guard) Token() string { return g.token }

// Remote reports whether other machines can reach the server.
func (g *Guard) Remote() bool { return g.remote }

// Protect passes on only the requests that meet every check.
func (g *Guard) Protect(next http.Handler) http.Handler {
	return api.Handler(func(w http.ResponseWriter, r *http.Request) error {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		switch {
		case !g.knowsHost(r.Host):
			return api.Errorf(http.StatusForbidden, "this server does not answer to the name %q", r.Host)
		case isFromAnotherPage(r):
			return api.Errorf(http.StatusForbidden, "this server does not answer the pages of other sites")
		case same(tokenOf(r), g.token):
			g.giveCookies(w, r)
		case !same(cookie(r, passCookie(r)), g.pass):
			return askForToken(w, r)
		case r.URL.Path == "/logout":
			http.SetCookie(w, &http.Cookie{Name: passCookie(r), Path: "/", MaxAge: -1})
			http.Redirect(w, r, "/lab", http.StatusFound)
			return nil
		case !isRead(r) && !same(r.Header.Get(xsrfHeader), cookie(r, xsrfCookie)):
			return api.Errorf(http.StatusForbidden, "%s does not match its cookie; reload the page", xsrfHeader)
		default:
			giveXSRF(w, r)
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// knowsHost ignores the port, which a tunnel may change.
func (g *Guard) knowsHost(header string) bool {
	host := strings.ToLower((&url.URL{Host: header}).Hostname())
	if address, err := netip.ParseAddr(host); err == nil {
		return g.remote || address.IsLoopback()
	}
	return slices.Contains(g.names, host)
}

func isFromAnotherPage(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		_, host, _ := strings.Cut(origin, "://")
		return !strings.EqualFold(host, r.Host)
	}
	// Scripts, pictures and frames are fetched without an Origin. A followed link shows its page nothing.
	site := r.Header.Get("Sec-Fetch-Site")
	isLink := isRead(r) && r.Header.Get("Sec-Fetch-Dest") == "document"
	return (site == "cross-site" || site == "same-site") && !isLink
}

func isRead(r *http.Request) bool { return r.Method == http.MethodGet || r.Method == http.MethodHead }

func tokenOf(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if strings.EqualFold(scheme, "token") || strings.EqualFold(scheme, "bearer") {
		return token
	}
	return strings.TrimSpace(r.URL.Query().Get("token"))
}

func same(given, wanted string) bool {
	return wanted != "" && subtle.ConstantTimeCompare([]byte(given), []byte(wanted)) == 1
}

func cookie(r *http.Request, name string) string {
	if c, err := r.Cookie(name); err == nil {
		return c.Value
	}
	return ""
}

// passCookie has the port in its name, since the servers of one machine share their cookies.
func passCookie(r *http.Request) string {
	_, port, _ := net.SplitHostPort(r.Host)
	return "phylonb-" + port
}

func (g *Guard) giveCookies(w http.ResponseWriter, r *http.Request) {
	pass := &http.Cookie{Name: passCookie(r), Value: g.pass, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode}
	http.SetCookie(w, pass)
	giveXSRF(w, r)
}

// giveXSRF keeps a value that is there, which may be serving another Jupyter on this machine.
func giveXSRF(w http.ResponseWriter, r *http.Request) {
	if cookie(r, xsrfCookie) == "" {
		// This is the first form of Tornado's cookie, so that Jupyter accepts it in turn.
		http.SetCookie(w, &http.Cookie{Name: xsrfCookie, Value: secret(), Path: "/", SameSite: http.SameSiteLaxMode})
	}
}

const tokenForm = `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<title>phylonb</title>
<h1>phylonb needs its token</h1>
<p>Open the address that <code>phylonb notebook</code> printed in its terminal,
or paste here what follows <code>token=</code> in it. Each start has a new one.</p>
<form><label>Token <input name="token" type="password" size="50" autofocus></label> <button>Open</button></form>
</html>
`

func askForToken(w http.ResponseWriter, r *http.Request) error {
	switch {
	case isRead(r) && strings.Contains(r.Header.Get("Accept"), "text/html"):
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		w.WriteHeader(http.StatusForbidden)
		_, _ = io.WriteString(w, tokenForm)
		return nil
	case cookie(r, passCookie(r)) != "": // A page that has outlived its server may hold unsaved work.
		return api.Errorf(http.StatusForbidden, "phylonb was started again. Keep this tab open, "+
			"open the address that phylonb printed in another, and then try again here.")
	}
	return api.Errorf(http.StatusForbidden, "the token is missing or wrong; open the address that phylonb printed")
}
