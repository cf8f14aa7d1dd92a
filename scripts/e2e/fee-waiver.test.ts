import '../../e2e/fee-waiver.test.js';
