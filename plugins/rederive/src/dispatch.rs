//! Lets the hot loops use AVX2 and the newer bit instructions where the processor has them, which makes refining an
//! eighth faster. The results are the same.

/// `run`, and all that it calls, must be `#[inline(always)]` to be compiled both ways.
#[inline(always)]
pub fn with_best_instructions<T>(run: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn with_avx2<T>(run: impl FnOnce() -> T) -> T {
            run()
        }
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
        {
            // SAFETY: the processor has the three features, which is all that the function asks.
            #[expect(unsafe_code)]
            return unsafe { with_avx2(run) };
        }
    }
    run()
}
