//! The paths that a program names, and which of them it may reach.

use super::failure::{excerpt, fail_with};
use super::global::Global;
use std::path::{Component, PathBuf};

static CONFINED: Global<bool> = Global::new(false);

/// From now on the program reaches nothing outside the working folder. It cannot make links, so comparing text is enough.
pub fn confine() {
    CONFINED.set(true);
}

pub fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_else(|_| ".".into())
}

/// Absolute, with `.` and `..` resolved as text.
pub fn full_path(name: &str) -> PathBuf {
    let mut path = PathBuf::new();
    for component in working_folder().join(name).components() {
        match component {
            Component::ParentDir => _ = path.pop(),
            _ => path.push(component),
        }
    }
    path
}

/// The full path, if the program may reach it.
pub fn permitted(name: &str) -> Option<PathBuf> {
    // Windows takes some names in any folder, such as `COM1`, for devices, and `absolute` says so.
    let is_inside = |path: &PathBuf| std::path::absolute(path).is_ok_and(|path| path.starts_with(working_folder()));
    Some(full_path(name)).filter(|path| !CONFINED.get() || (path.is_absolute() && is_inside(path)))
}

/// The full path. Ends the program if it may not reach it.
pub fn resolve(name: &str) -> PathBuf {
    permitted(name).unwrap_or_else(|| {
        let detail = "При проверке программе доступны только файлы её рабочей папки.".into();
        fail_with(&format!("Невозможно открыть файл: {}", excerpt(name)), &[detail])
    })
}
