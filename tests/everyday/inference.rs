//! Code that leaves a type to the compiler, and that one more trait impl would stop from compiling.

use bumpjson::{Result, json};

#[test]
fn what_a_document_is_compared_with_is_inferred() -> Result<()> {
    assert_eq!(json!([1])?, "[1.0]".parse()?);
    assert_eq!(json!(null)?, Default::default());
    Ok(())
}

#[test]
fn a_literal_that_is_compared_with_a_value_keeps_its_default_type() -> Result<()> {
    let doc = json!([16_777_217.5, -1])?;
    assert!(doc.at(0) == 16_777_217.5 && doc.at(0) != 16_777_217.25 && doc.at(1) == -1);
    Ok(())
}
