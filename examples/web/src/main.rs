//! Builds the demo into `site/pkg`, and serves `site` on localhost.
//!
//! The one optional argument is the port. With 0, the system picks a free one.

use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Command, ExitCode};

use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> ExitCode {
    let Err(error) = run() else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}

fn run() -> Result<(), Box<dyn Error>> {
    let port = std::env::args()
        .nth(1)
        .map_or(Ok(8000), |port| port.parse::<u16>());
    let port = port.map_err(|_| "the argument must be a port number")?;
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    build(root)?;
    let server = TcpListener::bind(("127.0.0.1", port)).map_err(|error| {
        format!("cannot listen on port {port}: {error}; give another port as the argument")
    })?;
    println!("Serving http://{}/", server.local_addr()?);
    // A browser opens several connections at once and leaves some idle, so each needs its own thread.
    // One that hangs up is no reason to stop.
    for connection in server.incoming().flatten() {
        std::thread::spawn(move || respond(&root.join("site"), &connection));
    }
    Ok(())
}

fn build(root: &Path) -> Result<(), Box<dyn Error>> {
    // Without rustup, the build below says what is missing.
    let _ = Command::new("rustup")
        .args(["--quiet", "target", "add", TARGET])
        .status();
    let flags = std::env::var("RUSTFLAGS").unwrap_or_default();
    // The page loads the first where the browser has vector instructions, and otherwise the second.
    modules(root, "simd", &format!("{flags} -C target-feature=+simd128"))?;
    modules(root, "plain", &flags)
}

fn modules(root: &Path, kind: &str, flags: &str) -> Result<(), Box<dyn Error>> {
    let folder = root.join("target").join(kind);
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args([
        "build",
        "--release",
        "--package",
        "powersum-wasm",
        "--examples",
        "--target",
        TARGET,
    ]);
    if !cargo
        .arg("--target-dir")
        .arg(&folder)
        .env("RUSTFLAGS", flags)
        .current_dir(root)
        .status()?
        .success()
    {
        return Err(format!("the build for {TARGET} failed").into());
    }
    for name in ["powers", "terms"] {
        Bindgen::new()
            .input_path(
                folder
                    .join(TARGET)
                    .join(format!("release/examples/{name}.wasm")),
            )
            .out_name(&format!("{name}_{kind}"))
            .web(true)?
            .typescript(true)
            .remove_name_section(true)
            .remove_producers_section(true)
            .omit_default_module_path(false)
            .generate(root.join("site/pkg"))?;
    }
    Ok(())
}

/// Answers one request, such as `GET /main.js HTTP/1.1`.
fn respond(site: &Path, mut connection: &TcpStream) -> std::io::Result<()> {
    let lines = BufReader::new(connection).lines().map_while(Result::ok);
    let head: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
    let Some(path) = head.first().and_then(|line| line.split([' ', '?']).nth(1)) else {
        return Ok(());
    };
    let path = path.trim_start_matches('/');
    let path = if path.is_empty() { "index.html" } else { path };
    let is_inside = !path.contains("..")
        && path
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c));
    let kind = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        Some("js") => "text/javascript",
        Some("svg") => "image/svg+xml",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    };
    let file = is_inside
        .then(|| std::fs::read(site.join(path)).ok())
        .flatten();
    let status = if file.is_some() {
        "200 OK"
    } else {
        "404 Not Found"
    };
    let body = file.unwrap_or_default();
    let headers = format!(
        "Content-Type: {kind}\r\nContent-Length: {}\r\nConnection: close",
        body.len()
    );
    connection.write_all(format!("HTTP/1.1 {status}\r\n{headers}\r\n\r\n").as_bytes())?;
    connection.write_all(&body)
}
