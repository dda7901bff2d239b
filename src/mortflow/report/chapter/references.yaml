# Each work as it is cited and in full, with the methods, or method/variant, that it is cited for.
# A method with no work here is cited by the `source` in its declaration.
works:
  - cited: Alkema and New (2014)
    for: [best_estimate]
    in_full: >-
      Alkema, L. and J. R. New (2014). Global estimation of child mortality using a Bayesian
      B-spline bias-reduction model. Annals of Applied Statistics 8(4): 2122–2149.
  - cited: Wilmoth and others (2012)
    for: [best_estimate, life_table/log_quad]
    in_full: >-
      Wilmoth, J., S. Zureick, V. Canudas-Romo, M. Inoue and C. Sawyer (2012). A flexible
      two-dimensional mortality model for use in indirect estimation. Population Studies 66(1): 1–28.
  - cited: United Nations (2024)
    for: [best_estimate]
    in_full: >-
      United Nations (2024). World Population Prospects 2024. New York: Department of Economic and
      Social Affairs, Population Division.
  - cited: Schmertmann and Gonzaga (2018)
    for: [area_estimate]
    in_full: >-
      Schmertmann, C. P. and M. R. Gonzaga (2018). Bayesian estimation of age-specific mortality and
      life expectancy for small areas with defective vital records. Demography 55(4): 1363–1388.
  - cited: United Nations (1983)
    for: [child_mortality, pf_ratio, widowhood, life_table]
    in_full: >-
      United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. New York:
      United Nations.
  - cited: Coale, Demeny and Vaughan (1983)
    for: [child_mortality/north, child_mortality/south, child_mortality/east, child_mortality/west,
      mortality_level, life_table/model, life_table/matched]
    in_full: >-
      Coale, A. J., P. Demeny and B. Vaughan (1983). Regional Model Life Tables and Stable
      Populations. Second edition. New York: Academic Press.
  - cited: Palloni and Heligman (1985)
    for: [child_mortality/general, child_mortality/chilean, child_mortality/latin_american,
      child_mortality/south_asian, child_mortality/far_eastern]
    in_full: >-
      Palloni, A. and L. Heligman (1985). Re-estimation of structural parameters to obtain estimates
      of mortality in developing countries. Population Bulletin of the United Nations 18: 10–33.
  - cited: Croft and others (2018)
    for: [birth_history, sibling_history]
    in_full: >-
      Croft, T. N., A. M. J. Marshall, C. K. Allen and others (2018). Guide to DHS Statistics.
      Rockville, Maryland: ICF.
  - cited: Brass and Macrae (1984)
    for: [previous_birth]
    in_full: >-
      Brass, W. and S. Macrae (1984). Childhood mortality estimated from reports on previous births
      given by mothers at the time of a maternity: I. Preceding-births technique. Asian and Pacific
      Census Forum 11(2): 5–8.
  - cited: Timæus (1992)
    for: [orphanhood/timaeus]
    in_full: >-
      Timæus, I. M. (1992). Estimation of adult mortality from paternal orphanhood: a reassessment
      and a new approach. Population Bulletin of the United Nations 33: 47–63.
  - cited: Timæus (1991)
    for: [orphanhood/timaeus_adult]
    in_full: >-
      Timæus, I. M. (1991). Estimation of mortality from orphanhood in adulthood. Demography 28(2):
      213–227.
  - cited: Brass and Bamgboye (1981)
    for: [orphanhood]
    in_full: >-
      Brass, W. and E. A. Bamgboye (1981). The Time Location of Reports of Survivorship: Estimates
      for Maternal and Paternal Orphanhood and the Ever-widowed. London: London School of Hygiene
      and Tropical Medicine.
  - cited: Timæus and Nunn (1997)
    for: [orphanhood/timaeus_nunn]
    in_full: >-
      Timæus, I. M. and A. J. Nunn (1997). Measurement of adult mortality in populations affected by
      AIDS: an assessment of the orphanhood method. Health Transition Review 7, supplement 2: 23–43.
  - cited: Masquelier and Timæus (2024)
    for: [orphanhood/masquelier]
    in_full: >-
      Masquelier, B. and I. M. Timæus (2024). Estimating adult mortality based on maternal
      orphanhood in populations with HIV/AIDS. Population Studies.
  - cited: Timæus, Zaba and Ali (2001)
    for: [siblings]
    in_full: >-
      Timæus, I. M., B. Zaba and M. Ali (2001). Estimation of adult mortality from data on adult
      siblings. In B. Zaba and J. Blacker (editors), Brass Tacks: Essays in Medical Demography.
      London: Athlone Press, 43–66.
  - cited: Hill and Trussell (1977)
    for: [widowhood]
    in_full: >-
      Hill, K. and J. Trussell (1977). Further developments in indirect mortality estimation.
      Population Studies 31(2): 313–334.
  - cited: Hill (1987)
    for: [death_distribution/ggb, death_distribution/ggb_seg, life_table/ggb, life_table/ggb_seg]
    in_full: >-
      Hill, K. (1987). Estimating census and death registration completeness. Asian and Pacific
      Population Forum 1(3): 8–13, 23–24.
  - cited: Bennett and Horiuchi (1981)
    for: [death_distribution/seg, death_distribution/ggb_seg, life_table/seg, life_table/ggb_seg]
    in_full: >-
      Bennett, N. G. and S. Horiuchi (1981). Estimating the completeness of death registration in a
      closed population. Population Index 47(2): 207–221.
  - cited: Hill, You and Choi (2009)
    for: [death_distribution/ggb_seg, life_table/ggb_seg]
    in_full: >-
      Hill, K., D. You and Y. Choi (2009). Death distribution methods for estimating adult
      mortality: sensitivity analysis with simulated data errors. Demographic Research 21(9):
      235–254.
  - cited: Brass (1975)
    for: [death_distribution/brass_gb]
    in_full: >-
      Brass, W. (1975). Methods for Estimating Fertility and Mortality from Limited and Defective
      Data. Chapel Hill: University of North Carolina.
  - cited: Preston and others (1980)
    for: [death_distribution/preston_coale]
    in_full: >-
      Preston, S. H., A. J. Coale, J. Trussell and M. Weinstein (1980). Estimating the completeness
      of reporting of adult deaths in populations that are approximately stable. Population Index
      46(2): 179–202.
  - cited: Graham, Brass and Snow (1989)
    for: [sisterhood]
    in_full: >-
      Graham, W., W. Brass and R. W. Snow (1989). Estimating maternal mortality: the sisterhood
      method. Studies in Family Planning 20(3): 125–135.
  - cited: Stanton and others (2001)
    for: [household_maternal]
    in_full: >-
      Stanton, C., J. Hobcraft, K. Hill and others (2001). Every death counts: measurement of
      maternal mortality via a census. Bulletin of the World Health Organization 79(7): 657–664.
  - cited: United Nations (1952)
    for: [age_quality]
    in_full: >-
      United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and
      ten-year groups. Population Bulletin of the United Nations 2: 59–79.
