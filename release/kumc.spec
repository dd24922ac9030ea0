# release/pack lays out the build root and defines the kumc_ macros.

# The files are packed as they are, and in a form that the rpm of older school systems can read.
%global __os_install_post %{nil}
%global _build_id_links none
%global _binary_payload w9.gzdio
%global _buildhost localhost
%global use_source_date_epoch_as_buildtime 1
%global clamp_mtime_to_source_date_epoch 1

Name: kumc
Version: %{kumc_version}
Release: 1
Summary: %{kumc_summary}
Group: Development/Other
License: MIT OR Apache-2.0, with linked code under LGPL-2.1-or-later and others (see /usr/share/doc/kumc/licenses)
AutoReqProv: no

%description
%{kumc_description}

%files
%defattr(-,root,root)
/usr/bin/kumc
/usr/share/bash-completion/completions/kumc
/usr/share/fish/vendor_completions.d/kumc.fish
/usr/share/zsh/site-functions/_kumc
%doc /usr/share/man/man1/kumc.1.gz
%doc /usr/share/doc/kumc
