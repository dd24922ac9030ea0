//! Stops passing the parameters that a function no longer reads, such as a table's bounds once they are constants.

use crate::ir::{Arena, FunctionId, Module, Op};

pub fn run(module: &mut Module) {
    let is_read: Arena<FunctionId, Vec<bool>> = (module.functions.items().iter())
        .map(|function| {
            let counts = function.use_counts(&function.reverse_postorder());
            function.parameters().iter().map(|&parameter| counts[parameter] > 0).collect()
        })
        .collect();
    for (id, function) in module.functions.ids().zip(module.functions.items_mut()) {
        for call in function.instructions() {
            if let Op::Call(callee) = function[call].op {
                let mut is_read = is_read[callee].iter();
                function[call].arguments.retain(|_| is_read.next() == Some(&true));
            }
        }
        for (parameter, _) in
            function.parameters().to_vec().into_iter().zip(&is_read[id]).filter(|(_, is_read)| !**is_read)
        {
            function.remove(parameter);
        }
        function.sweep();
    }
}
