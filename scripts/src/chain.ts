export * from 'tollfree';
