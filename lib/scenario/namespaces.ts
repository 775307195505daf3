export const RTEST_NAMESPACE = "http://www.veremes.com/rtest";
export const ASSAY_NAMESPACE = "urn:assay:scenario:1";
export const NAMESPACES = [RTEST_NAMESPACE, ASSAY_NAMESPACE];
