import '../../examples/hello.js';
