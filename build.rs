//! Builds the runtime into the images that kumc embeds.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // The nested build of an image runs this script too, without the feature.
    #[cfg(feature = "compiler")]
    images::build_all();
}

#[cfg(feature = "compiler")]
mod images {
    use std::path::{Path, PathBuf};
    use std::process::Command;
    use std::{env, fs};

    /// The name and the cargo features of each image that a system gets.
    const VARIANTS: &[(&str, &str)] = &[("plain", "image")];

    struct System {
        name: &'static str,
        triple: &'static str,
        executable: &'static str,
        flags: &'static [&'static str],
    }

    const SYSTEMS: &[System] = &[
        System {
            name: "linux",
            triple: "x86_64-unknown-linux-gnu",
            executable: "kumc-image",
            flags: &["-Ctarget-feature=+crt-static", "-Crelocation-model=static"],
        },
        System { name: "windows", triple: "x86_64-pc-windows-gnu", executable: "kumc-image.exe", flags: &[] },
    ];

    fn variable(name: &str) -> String {
        env::var(name).unwrap_or_default()
    }

    pub fn build_all() {
        println!("cargo::rerun-if-changed=runtime");
        println!("cargo::rerun-if-changed=Cargo.toml");
        let out = PathBuf::from(variable("OUT_DIR"));
        // Linting and fuzzing link no programs.
        let is_needless = env::var_os("CLIPPY_ARGS").is_some() || env::var_os("CARGO_CFG_FUZZING").is_some();
        for system in SYSTEMS {
            let is_wanted = !is_needless && system.name == variable("CARGO_CFG_TARGET_OS");
            for (variant, features) in VARIANTS {
                let image = if is_wanted { build(system, features, &out.join("images")) } else { Vec::new() };
                fs::write(out.join(format!("{}-{variant}.image", system.name)), image).expect("OUT_DIR is writable");
            }
        }
    }

    fn build(system: &System, features: &str, folder: &Path) -> Vec<u8> {
        let mut cargo = Command::new(variable("CARGO"));
        cargo.args(["build", "--quiet", "--bin=kumc-image", "--profile=image", "--no-default-features"]);
        cargo.args(["--features", features, "--target", system.triple, "--target-dir"]).arg(folder);
        // What the outer build was told is not meant for a program that must run on any computer.
        for name in ["RUSTC_WRAPPER", "RUSTC_WORKSPACE_WRAPPER", "CARGO_INCREMENTAL", "CARGO_BUILD_BUILD_DIR"] {
            cargo.env_remove(name);
        }
        cargo.env("CARGO_ENCODED_RUSTFLAGS", system.flags.join("\x1f"));
        let status = cargo.status().expect("cargo starts");
        assert!(status.success(), "the runtime for {} did not build", system.triple);
        fs::read(folder.join(system.triple).join("image").join(system.executable)).expect("cargo made the image")
    }
}
