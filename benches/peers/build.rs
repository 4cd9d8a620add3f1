//! Compiles the C and C++ side of the harness, and records how everything was built.

use std::env;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

const LIBRARIES: [&str; 9] = [
    "bumpjson",
    "canon-json",
    "jiter",
    "rsonpath-lib",
    "serde_json_path",
    "serde_json",
    "serde_json_borrow",
    "simd-json",
    "sonic-rs",
];

fn main() {
    println!("cargo::rerun-if-changed=native");
    println!("cargo::rerun-if-changed=Cargo.lock");

    // yyjson-sys does not export the place of its header, so ask Cargo where the sources are.
    let metadata = output(Command::new(var("CARGO")).args([
        "metadata",
        "--format-version=1",
        "--filter-platform",
        &var("TARGET"),
    ]));
    let metadata: Value = serde_json::from_str(&metadata).expect("Cargo prints JSON");
    let beside_manifest = |name, folder| {
        Path::new(package_field(&metadata, name, "manifest_path")).with_file_name(folder)
    };

    let mut cpp = optimised();
    cpp.cpp(true)
        .std("c++17")
        .include(beside_manifest("simdjson-sys", "vendor/simdjson"))
        .file("native/simdjson_calls.cpp")
        .compile("cpp_calls");
    // On-Demand's front end has no choice at run time, and its portable one would be no fair peer.
    optimised()
        .cpp(true)
        .std("c++17")
        .flag_if_supported("-march=native")
        .include(beside_manifest("simdjson-sys", "vendor/simdjson"))
        .file("native/on_demand_calls.cpp")
        .compile("on_demand_calls");
    optimised()
        .include(beside_manifest("yyjson-sys", "yyjson/src"))
        .files(["native/yyjson_calls.c", "native/yyjson_lookups.c", "native/cjson_calls.c"])
        .compile("c_calls");
    println!("cargo::rustc-link-lib=cjson");

    for name in LIBRARIES {
        let version = package_field(&metadata, name, "version");
        println!("cargo::rustc-env=VERSION_{name}={version}");
    }
    record("RUSTC", &output(Command::new(var("RUSTC")).arg("--version")));
    record("CXX", &output(Command::new(cpp.get_compiler().path()).arg("--version")));
    record("RUSTFLAGS", &var("CARGO_ENCODED_RUSTFLAGS").replace('\x1f', " "));
    for name in ["CFLAGS", "CXXFLAGS"] {
        record(name, &env::var(name).unwrap_or_default());
    }
}

fn optimised() -> cc::Build {
    let mut build = cc::Build::new();
    build.opt_level(3).define("NDEBUG", None);
    build
}

fn package_field<'a>(metadata: &'a Value, name: &str, field: &str) -> &'a str {
    let mut packages = metadata["packages"].as_array().into_iter().flatten();
    packages
        .find(|package| package["name"] == name)
        .and_then(|package| package[field].as_str())
        .unwrap_or_else(|| panic!("cargo metadata has no {field} for {name}"))
}

fn record(name: &str, text: &str) {
    let first_line = text.lines().next().unwrap_or_default();
    println!("cargo::rustc-env=BUILT_WITH_{name}={first_line}");
}

fn var(name: &str) -> String {
    env::var(name).expect("Cargo sets this for build scripts")
}

fn output(command: &mut Command) -> String {
    let output = command.output().expect("the tool starts");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed: {errors}");
    String::from_utf8_lossy(&output.stdout).into_owned()
}
