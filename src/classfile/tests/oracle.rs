//! Compares the reader with the `classfile-parser` crate.

use classfile_parser::ClassFile;
use classfile_parser::attribute_info::{AttributeInfo, code_attribute_parser};
use classfile_parser::constant_info::ConstantInfo;

use super::*;

struct Oracle(ClassFile);

impl Oracle {
    fn constant(&self, index: u16) -> &ConstantInfo {
        &self.0.const_pool[usize::from(index) - 1]
    }

    /// The text of a Utf8 constant, or the name of a class.
    fn text(&self, index: u16) -> &str {
        match self.constant(index) {
            ConstantInfo::Utf8(text) => &text.utf8_string,
            ConstantInfo::Class(class) => self.text(class.name_index),
            other => panic!("{other:?} has no text"),
        }
    }

    fn member(&self, owner: u16, signature: u16) -> MemberRef<'_> {
        let ConstantInfo::NameAndType(signature) = self.constant(signature) else {
            panic!("expected a name and type")
        };
        MemberRef {
            owner: self.text(owner),
            name: self.text(signature.name_index),
            descriptor: self.text(signature.descriptor_index),
        }
    }

    fn compare_pool(&self, pool: &Pool) {
        for (constant, index) in self.0.const_pool.iter().zip(1..) {
            match constant {
                ConstantInfo::Utf8(_) => assert_eq!(pool.utf8(index), Ok(self.text(index))),
                ConstantInfo::Class(_) => assert_eq!(pool.class_name(index), Ok(self.text(index))),
                ConstantInfo::Integer(int) => {
                    assert_eq!(pool.constant(index), Ok(Constant::Int(int.value)))
                }
                ConstantInfo::FieldRef(it) => assert_eq!(
                    pool.field_ref(index),
                    Ok(self.member(it.class_index, it.name_and_type_index))
                ),
                ConstantInfo::MethodRef(it) => assert_eq!(
                    pool.method_ref(index),
                    Ok(self.member(it.class_index, it.name_and_type_index))
                ),
                ConstantInfo::InterfaceMethodRef(it) => assert_eq!(
                    pool.method_ref(index),
                    Ok(self.member(it.class_index, it.name_and_type_index))
                ),
                ConstantInfo::InvokeDynamic(site) => assert_eq!(
                    pool.call_site(index).unwrap().bootstrap,
                    site.bootstrap_method_attr_index
                ),
                ConstantInfo::NameAndType(_) | ConstantInfo::Unusable => {
                    assert_eq!(pool.constant(index), Err(ClassError::PoolIndex(index)))
                }
                _ => assert!(pool.constant(index).is_ok(), "{constant:?}"),
            }
        }
    }

    fn compare_header(&self, class: &Class) {
        assert_eq!(class.major_version(), self.0.major_version);
        assert_eq!(class.access().0, self.0.access_flags.bits());
        assert_eq!(class.name(), self.text(self.0.this_class));
        assert_eq!(class.super_name(), Some(self.text(self.0.super_class)));
        assert!(
            class
                .interface_names()
                .eq(self.0.interfaces.iter().map(|&index| self.text(index)))
        );
    }

    fn compare_members(&self, class: &Class) {
        let fields = self.0.fields.iter().map(|it| {
            (
                it.access_flags.bits(),
                self.text(it.name_index),
                self.text(it.descriptor_index),
            )
        });
        assert!(
            class
                .fields()
                .map(|it| (it.access().0, it.name(), it.descriptor()))
                .eq(fields)
        );
        assert_eq!(class.methods().len(), self.0.methods.len());
        for (method, expected) in class.methods().zip(&self.0.methods) {
            assert_eq!(method.access().0, expected.access_flags.bits());
            assert_eq!(method.name(), self.text(expected.name_index));
            assert_eq!(method.descriptor(), self.text(expected.descriptor_index));
            self.compare_code(method.code(), &expected.attributes);
        }
    }

    fn compare_code(&self, code: Option<Code>, attributes: &[AttributeInfo]) {
        let attribute = attributes
            .iter()
            .find(|it| self.text(it.attribute_name_index) == "Code");
        assert_eq!(code.is_some(), attribute.is_some());
        let Some((code, attribute)) = code.zip(attribute) else {
            return;
        };
        let (_, expected) = code_attribute_parser(&attribute.info).unwrap();
        assert_eq!(code.max_locals(), expected.max_locals);
        assert_eq!(code.bytes(), expected.code);
        assert!(
            code.exception_table()
                .eq(expected.exception_table.iter().map(|row| ExceptionEntry {
                    start: row.start_pc,
                    end: row.end_pc,
                    handler: row.handler_pc,
                    catch_type: (row.catch_type != 0).then(|| self.text(row.catch_type)),
                }))
        );
    }
}

#[test]
fn agrees_with_classfile_parser_on_javac_output() {
    assert_eq!(FILES.len(), 8);
    for bytes in FILES.values() {
        let class = Class::parse(bytes).unwrap();
        let oracle = Oracle(classfile_parser::class_parser(bytes).unwrap().1);
        oracle.compare_pool(class.pool());
        oracle.compare_header(&class);
        oracle.compare_members(&class);
    }
}
