//! Builds the runtime into the images that kumc embeds.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The nested build of an image runs this script too, without these features.
    #[cfg(feature = "frontend")]
    generate_parser();
    #[cfg(feature = "compiler")]
    images::build_all();
}

#[cfg(feature = "frontend")]
fn generate_parser() {
    println!("cargo::rerun-if-changed=grammar");
    let out = std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(out).process().expect("the grammar is sound");
}

#[cfg(feature = "compiler")]
mod images {
    use std::path::{Path, PathBuf};
    use std::process::Command;
    use std::{env, fs};

    /// The name and the cargo features of each image that a system gets.
    const VARIANTS: &[(&str, &str)] = &[("plain", "image"), ("executors", "image,executors")];

    const WINDOWS: &str = "x86_64-pc-windows-gnu";
    /// Names a cargo that has the standard library's sources, for a toolchain to which rustup cannot add Windows.
    const WINDOWS_CARGO: &str = "KUMC_WINDOWS_CARGO";

    /// A way to build for one system.
    struct Toolchain {
        triple: String,
        /// A cargo that compiles the standard library too, in place of the one that runs this script.
        from_source: Option<PathBuf>,
    }

    fn variable(name: &str) -> String {
        env::var(name).unwrap_or_default()
    }

    /// An image that cannot be built here is left empty.
    pub fn build_all() {
        for source in ["runtime", "compiler/lib.rs", "Cargo.toml", "Cargo.lock"] {
            println!("cargo::rerun-if-changed={source}");
        }
        println!("cargo::rerun-if-env-changed={WINDOWS_CARGO}");
        let out = PathBuf::from(variable("OUT_DIR"));
        // Linting and fuzzing link no programs.
        let is_needed = env::var_os("CLIPPY_ARGS").is_none() && env::var_os("CARGO_CFG_FUZZING").is_none();
        for (system, toolchain) in [("linux", linux_toolchain()), ("windows", windows_toolchain())] {
            for (variant, features) in VARIANTS {
                let toolchain = toolchain.as_ref().filter(|_| is_needed);
                let image = toolchain.map(|toolchain| build(toolchain, features, &out.join(system)));
                fs::write(out.join(format!("{system}-{variant}.image")), image.unwrap_or_default())
                    .expect("OUT_DIR is writable");
            }
        }
    }

    /// Linking an image needs Linux's C library, which no other system has.
    fn linux_toolchain() -> Option<Toolchain> {
        let triple = [variable("HOST"), variable("TARGET")]
            .into_iter()
            .find(|triple| triple.starts_with("x86_64-") && triple.contains("-linux-"))?;
        Some(Toolchain { triple, from_source: None })
    }

    fn windows_toolchain() -> Option<Toolchain> {
        if let Some(cargo) = env::var_os(WINDOWS_CARGO).filter(|cargo| !cargo.is_empty()) {
            return Some(Toolchain { triple: WINDOWS.into(), from_source: Some(cargo.into()) });
        }
        if variable("CARGO_CFG_TARGET_OS") == "windows" {
            return Some(Toolchain { triple: variable("TARGET"), from_source: None });
        }
        let sysroot = Command::new(variable("RUSTC")).arg("--print=sysroot").output().ok()?.stdout;
        let targets = Path::new(String::from_utf8(sysroot).ok()?.trim()).join("lib/rustlib");
        // `rustup target add` rewrites this list.
        if targets.join("components").exists() {
            println!("cargo::rerun-if-changed={}", targets.join("components").display());
        }
        let has_linker = || Command::new("x86_64-w64-mingw32-gcc").arg("--version").output().is_ok();
        (targets.join(WINDOWS).exists() && has_linker())
            .then(|| Toolchain { triple: WINDOWS.into(), from_source: None })
    }

    fn build(toolchain: &Toolchain, features: &str, folder: &Path) -> Vec<u8> {
        let Toolchain { triple, from_source } = toolchain;
        let mut cargo = Command::new(from_source.clone().unwrap_or_else(|| variable("CARGO").into()));
        // A second profile would compile the standard library a second time.
        let is_quick = variable("PROFILE") == "debug" && features.contains("executors") && from_source.is_none();
        let profile = if is_quick { "quick-image" } else { "image" };
        cargo.args(["build", "--quiet", "--bin=kumc-image", "--profile", profile, "--no-default-features"]);
        cargo.args(["--features", features, "--target", triple, "--target-dir"]).arg(folder);
        if let Some(path) = from_source {
            cargo.args(["-Zbuild-std=std,panic_abort", "-Zbuild-std-features="]);
            cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTC", path.with_file_name("rustc"));
        }
        // What the outer build was told is not meant for a program that must run on any computer.
        for name in ["RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER", "CARGO_INCREMENTAL", "CARGO_BUILD_BUILD_DIR"] {
            cargo.env_remove(name);
        }
        let is_windows = triple.contains("-windows-");
        let mut flags = vec!["-Ctarget-feature=+crt-static".to_owned()];
        flags.extend((!is_windows).then(|| "-Crelocation-model=static".into()));
        flags.extend(env::var("CARGO_HOME").map(|home| format!("--remap-path-prefix={home}=cargo")));
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));

        let status = cargo.status().expect("cargo starts");
        assert!(status.success(), "the runtime for {triple} did not build");
        let name = if is_windows { "kumc-image.exe" } else { "kumc-image" };
        fs::read(folder.join(triple).join(profile).join(name)).expect("cargo made the image")
    }
}
