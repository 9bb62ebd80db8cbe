/** The palette of Okabe and Ito (2008), which stays distinct in colour blindness. */
export const PALETTE = ['#0072B2', '#D55E00', '#009E73', '#CC79A7', '#E69F00', '#56B4E9', '#777777'];
