import 'tollfree-tools/examples/login-service';
