//! Tests of vms.
