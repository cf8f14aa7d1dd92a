import 'tollfree-tools/bench/witness';
