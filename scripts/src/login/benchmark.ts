import 'tollfree-tools/bench/solver';
