package wheel

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"
)

// get requests an address with the user's proxy, certificates and password. Its errors
// leave the password out.
func (s settings) get(ctx context.Context, address *url.URL) (*http.Response, error) {
	transport, err := s.transport(address)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", "text/html, */*;q=0.1")
	if login, password := netrcLogin(address.Hostname()); login != "" && address.User == nil {
		request.SetBasicAuth(login, password)
	}
	response, err := (&http.Client{Transport: transport}).Do(request)
	if failure, hasAddress := errors.AsType[*url.Error](err); hasAddress {
		return nil, failure.Err
	}
	if err != nil {
		return nil, err
	}
	if response.StatusCode != http.StatusOK {
		response.Body.Close()
		return nil, fmt.Errorf("the server answered %s", response.Status)
	}
	return response, nil
}

func (s settings) transport(address *url.URL) (*http.Transport, error) {
	security, err := s.security(address)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: security, DisableKeepAlives: true}
	if proxy := s["proxy"]; proxy != "" {
		if !strings.Contains(proxy, "://") {
			proxy = "http://" + proxy
		}
		parsed, err := url.Parse(proxy)
		if err != nil {
			return nil, errors.New("the proxy in pip's settings is not an address")
		}
		transport.Proxy = http.ProxyURL(parsed)
	}
	timeout := s.timeout()
	transport.DialContext = func(ctx context.Context, network, host string) (net.Conn, error) {
		conn, err := (&net.Dialer{Timeout: timeout}).DialContext(ctx, network, host)
		if err != nil {
			return nil, err
		}
		return impatient{conn, timeout}, nil
	}
	return transport, nil
}

func (s settings) security(address *url.URL) (*tls.Config, error) {
	trusted := strings.Fields(s["trusted-host"])
	// The user has asked for this, and the pinned digest still guards the file.
	config := &tls.Config{InsecureSkipVerify: slices.Contains(trusted, address.Host) || slices.Contains(trusted, address.Hostname())}
	if bundle := cmp.Or(s["cert"], os.Getenv("REQUESTS_CA_BUNDLE"), os.Getenv("CURL_CA_BUNDLE")); bundle != "" {
		certificates, err := os.ReadFile(bundle)
		if err != nil {
			return nil, fmt.Errorf("reading pip's certificates: %w", err)
		}
		system, _ := x509.SystemCertPool() // the bundle alone serves without it
		config.RootCAs = cmp.Or(system, x509.NewCertPool())
		config.RootCAs.AppendCertsFromPEM(certificates)
	}
	if path := s["client-cert"]; path != "" {
		certificate, err := tls.LoadX509KeyPair(path, path)
		if err != nil {
			return nil, fmt.Errorf("reading pip's client certificate: %w", err)
		}
		config.Certificates = []tls.Certificate{certificate}
	}
	return config, nil
}

// timeout is how long a server may stay silent.
func (s settings) timeout() time.Duration {
	seconds, err := strconv.ParseFloat(cmp.Or(s["timeout"], s["default-timeout"]), 64)
	if err != nil || !(seconds > 0) {
		return time.Minute
	}
	return time.Duration(min(seconds, 1e6) * float64(time.Second))
}

// impatient is a connection whose reads fail after a silence, however long the whole download takes.
type impatient struct {
	net.Conn
	timeout time.Duration
}

func (c impatient) Read(data []byte) (int, error) {
	if err := c.SetReadDeadline(time.Now().Add(c.timeout)); err != nil {
		return 0, err
	}
	return c.Conn.Read(data)
}

// netrcLogin returns what the user's .netrc file has for a host, as pip would send it.
func netrcLogin(host string) (login, password string) {
	home, _ := os.UserHomeDir()
	text, _ := os.ReadFile(cmp.Or(os.Getenv("NETRC"), within(home, ".netrc"))) // most users have none
	words := strings.Fields(string(text))
	var machine string
	for i := 0; i+1 < len(words); i += 2 {
		switch key, value := words[i], words[i+1]; {
		case key == "default":
			return login, password
		case key == "machine":
			machine = value
		case key == "login" && machine == host:
			login = value
		case key == "password" && machine == host:
			password = value
		}
	}
	return login, password
}
